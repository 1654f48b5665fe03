/** Turns the records of a split into packed rows, as their mapping says. */
@Internal
@NullMarked
package dev.spillway.ingest.convert;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
