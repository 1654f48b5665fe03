/** JMH benchmarks of the stages of a load, each alone and in memory. */
@Internal
@NullMarked
package dev.spillway.loadtests.stages;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
