/** Makes a mapping from what a source holds. */
@Internal
@NullMarked
package dev.spillway.ingest.infer;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
