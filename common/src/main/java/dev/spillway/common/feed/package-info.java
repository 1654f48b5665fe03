/** What planners and indexers tell each other about a feed. */
@NullMarked
package dev.spillway.common.feed;

import org.jspecify.annotations.NullMarked;
