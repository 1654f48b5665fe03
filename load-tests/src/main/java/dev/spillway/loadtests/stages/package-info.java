/** JMH benchmarks of the stages of a load, each alone and in memory. */
@NullMarked
package dev.spillway.loadtests.stages;

import org.jspecify.annotations.NullMarked;
