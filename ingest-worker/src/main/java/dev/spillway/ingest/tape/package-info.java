/** One record at a time in flat, reused arrays, with oversized text spilled to temp files. */
@NullMarked
package dev.spillway.ingest.tape;

import org.jspecify.annotations.NullMarked;
