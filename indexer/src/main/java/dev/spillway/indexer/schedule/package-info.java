/**
 * Keeps schedules, their runs, the files that they have taken, and what the webhook has yet to
 * hear.
 */
@Internal
@NullMarked
package dev.spillway.indexer.schedule;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
