/** Seeded workloads. */
@Internal
@NullMarked
package dev.spillway.loadtests.generate;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
