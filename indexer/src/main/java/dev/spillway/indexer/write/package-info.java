/**
 * Writes the rows of batches to nodes and categories, so that the order of arrival decides nothing.
 */
@Internal
@NullMarked
package dev.spillway.indexer.write;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
