/** Keeps the values that jobs replace. */
@Internal
@NullMarked
package dev.spillway.indexer.history;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
