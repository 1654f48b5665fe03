/** A cluster of separate processes, and a load through faults that are done to it. */
@Internal
@NullMarked
package dev.spillway.loadtests.faults;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
