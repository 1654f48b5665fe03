/** A cluster of separate processes, and a load through faults that are done to it. */
@NullMarked
package dev.spillway.loadtests.faults;

import org.jspecify.annotations.NullMarked;
