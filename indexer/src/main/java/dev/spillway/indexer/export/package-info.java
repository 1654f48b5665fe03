/** Streams a category out, as CSV, JSON Lines, XML or OScript notation. */
@NullMarked
package dev.spillway.indexer.export;

import org.jspecify.annotations.NullMarked;
