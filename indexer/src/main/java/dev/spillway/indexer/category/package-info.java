/** Categories: their tables, the region map that describes them, and how they widen. */
@Internal
@NullMarked
package dev.spillway.indexer.category;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
