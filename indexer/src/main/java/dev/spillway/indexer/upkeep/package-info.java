/** What one indexer does for the whole cluster, besides storing rows. */
@Internal
@NullMarked
package dev.spillway.indexer.upkeep;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
