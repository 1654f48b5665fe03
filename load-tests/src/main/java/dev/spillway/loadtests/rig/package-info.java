/**
 * Sets up what a benchmark runs against: a scratch folder, a broker, a database and the launcher.
 */
@Internal
@NullMarked
package dev.spillway.loadtests.rig;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
