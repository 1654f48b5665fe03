/** Reads the rows topic, and deletes from it what has been stored. */
@NullMarked
package dev.spillway.indexer.consume;

import org.jspecify.annotations.NullMarked;
