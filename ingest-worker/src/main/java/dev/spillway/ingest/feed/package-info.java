/**
 * Infers the tables of a feed, and lets them grow: from what it remembers and a census to a
 * mapping.
 */
@Internal
@NullMarked
package dev.spillway.ingest.feed;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
