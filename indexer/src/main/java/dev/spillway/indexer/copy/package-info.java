/** Packed values to PostgreSQL's binary COPY format. */
@NullMarked
package dev.spillway.indexer.copy;

import org.jspecify.annotations.NullMarked;
