/** Reads the rows topic, and deletes from it what has been stored. */
@Internal
@NullMarked
package dev.spillway.indexer.consume;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
