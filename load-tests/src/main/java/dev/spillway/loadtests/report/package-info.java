/** Says what was measured: as lines, as JSON, and as a page with charts. */
@NullMarked
package dev.spillway.loadtests.report;

import org.jspecify.annotations.NullMarked;
