/**
 * Knows which record or edit last set each field of a node, so that one that arrives late sets only
 * the others.
 */
@Internal
@NullMarked
package dev.spillway.indexer.stamp;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
