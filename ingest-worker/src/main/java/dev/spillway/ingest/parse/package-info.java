/** One record at a time in flat, reused arrays, with oversized text spilled to temp files. */
@Internal
@NullMarked
package dev.spillway.ingest.parse;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
