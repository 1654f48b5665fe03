/**
 * The load test: sends generated workloads through standing workers and indexers, and measures
 * them.
 */
@NullMarked
package dev.spillway.loadtests.measure;

import org.jspecify.annotations.NullMarked;
