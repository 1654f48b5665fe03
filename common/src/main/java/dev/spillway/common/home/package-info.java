/**
 * The folder that holds settings, embedded data and temp files, and how files in it are written.
 */
@NullMarked
package dev.spillway.common.home;

import org.jspecify.annotations.NullMarked;
