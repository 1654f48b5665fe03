/** Walks a source from record to record, and cuts it into splits. */
@NullMarked
package dev.spillway.ingest.plan;

import org.jspecify.annotations.NullMarked;
