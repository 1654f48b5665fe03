/** Starts the standing parts of a process: worker, indexer, schedules, watch and webhook. */
@Internal
@NullMarked
package dev.spillway.engine.role;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
