/**
 * The load test: sends generated workloads through standing workers and indexers, and measures
 * them.
 */
@Internal
@NullMarked
package dev.spillway.loadtests.measure;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
