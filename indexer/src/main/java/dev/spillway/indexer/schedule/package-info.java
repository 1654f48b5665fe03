/**
 * Keeps schedules, their runs, the files that they have taken, and what the webhook has yet to
 * hear.
 */
@NullMarked
package dev.spillway.indexer.schedule;

import org.jspecify.annotations.NullMarked;
