/** Jobs: their place in the order, and running one from its plan to its last batch. */
@Internal
@NullMarked
package dev.spillway.ingest.job;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
