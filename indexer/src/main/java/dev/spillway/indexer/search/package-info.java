/** Finds nodes by the values of a category, through the region map. */
@NullMarked
package dev.spillway.indexer.search;

import org.jspecify.annotations.NullMarked;
