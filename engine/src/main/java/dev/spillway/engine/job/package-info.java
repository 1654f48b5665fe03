/** Starts and follows jobs, whichever way they come in; start with {@code JobService}. */
@Internal
@NullMarked
package dev.spillway.engine.job;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
