/** The folder that holds settings, embedded data and temp files. */
@NullMarked
package dev.spillway.common.home;

import org.jspecify.annotations.NullMarked;
