/** Runs schedules: finds when each is due, and takes its new files in order, each once. */
@NullMarked
package dev.spillway.console.schedule;

import org.jspecify.annotations.NullMarked;
