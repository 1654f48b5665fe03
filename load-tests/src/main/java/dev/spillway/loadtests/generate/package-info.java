/** Seeded workloads. */
@NullMarked
package dev.spillway.loadtests.generate;

import org.jspecify.annotations.NullMarked;
