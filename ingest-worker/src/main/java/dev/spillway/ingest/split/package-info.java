/** Walks a source from record to record, and cuts it into splits. */
@Internal
@NullMarked
package dev.spillway.ingest.split;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
