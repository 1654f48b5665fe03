/** The folder that holds settings, embedded data and temp files. */
@Internal
@NullMarked
package dev.spillway.common.home;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
