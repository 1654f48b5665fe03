/**
 * Sets up what a benchmark runs against: a scratch folder, a broker, a database and the launcher.
 */
@NullMarked
package dev.spillway.loadtests.rig;

import org.jspecify.annotations.NullMarked;
