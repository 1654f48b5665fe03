/** Settings: declared once, and read from flags, the environment and the home's INI file. */
@NullMarked
package dev.spillway.common.settings;

import org.jspecify.annotations.NullMarked;
