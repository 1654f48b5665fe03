/** One class for each command. */
@NullMarked
package dev.spillway.cli.command;

import org.jspecify.annotations.NullMarked;
