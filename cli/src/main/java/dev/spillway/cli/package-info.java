/** The entry point of the {@code spillway} command. */
@NullMarked
package dev.spillway.cli;

import org.jspecify.annotations.NullMarked;
