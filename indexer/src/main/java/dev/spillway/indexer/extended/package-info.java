/** Paths in ExtendedData, and the indexes that serve a search of it. */
@Internal
@NullMarked
package dev.spillway.indexer.extended;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
