/** Reads whole sources, and counts what is at each path, for a feed to grow by. */
@Internal
@NullMarked
package dev.spillway.ingest.census;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
