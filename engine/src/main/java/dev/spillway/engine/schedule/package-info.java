/** Runs schedules: finds when each is due, and takes its new files in order, each once. */
@Internal
@NullMarked
package dev.spillway.engine.schedule;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
