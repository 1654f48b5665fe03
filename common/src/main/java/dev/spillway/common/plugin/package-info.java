/** Settings that a plug-in declares. */
@NullMarked
package dev.spillway.common.plugin;

import org.jspecify.annotations.NullMarked;
