/** What planners and indexers tell each other about a feed. */
@Internal
@NullMarked
package dev.spillway.common.feed;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
