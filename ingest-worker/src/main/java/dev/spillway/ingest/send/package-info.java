/** Gathers rows into batches, and sends those to the rows topic. */
@Internal
@NullMarked
package dev.spillway.ingest.send;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
