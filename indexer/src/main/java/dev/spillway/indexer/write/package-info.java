/**
 * Writes the rows of batches to nodes and categories, so that the order of arrival decides nothing.
 */
@NullMarked
package dev.spillway.indexer.write;

import org.jspecify.annotations.NullMarked;
