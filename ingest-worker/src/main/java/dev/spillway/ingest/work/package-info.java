/** Parses and maps the records of a split, and sends them on in batches. */
@NullMarked
package dev.spillway.ingest.work;

import org.jspecify.annotations.NullMarked;
