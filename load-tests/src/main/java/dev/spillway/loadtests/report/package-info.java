/** Says what was measured: as lines, as JSON, and as a page with charts. */
@Internal
@NullMarked
package dev.spillway.loadtests.report;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
