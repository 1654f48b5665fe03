/** The entry point of the benchmarks. */
@Internal
@NullMarked
package dev.spillway.loadtests;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
