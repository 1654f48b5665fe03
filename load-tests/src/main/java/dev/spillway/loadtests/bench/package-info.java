/** Measurements of whole commands, each beside what it is compared with. */
@NullMarked
package dev.spillway.loadtests.bench;

import org.jspecify.annotations.NullMarked;
