/** The entry point of the benchmarks. */
@NullMarked
package dev.spillway.loadtests;

import org.jspecify.annotations.NullMarked;
