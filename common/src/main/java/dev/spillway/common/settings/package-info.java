/** Settings: declared once, and read from flags, the environment and the home's INI file. */
@Internal
@NullMarked
package dev.spillway.common.settings;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
