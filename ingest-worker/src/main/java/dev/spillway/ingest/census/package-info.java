/** Reads whole sources, and counts what is at each path, for a feed to grow by. */
@NullMarked
package dev.spillway.ingest.census;

import org.jspecify.annotations.NullMarked;
