/** Puts back what a job has changed. */
@Internal
@NullMarked
package dev.spillway.indexer.undo;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
