/** What one indexer does for the whole cluster, besides storing rows. */
@NullMarked
package dev.spillway.indexer.upkeep;

import org.jspecify.annotations.NullMarked;
