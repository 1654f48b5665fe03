/** Parses and maps the records of a split, and sends them on in batches. */
@Internal
@NullMarked
package dev.spillway.ingest.work;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
