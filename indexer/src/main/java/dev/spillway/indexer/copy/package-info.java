/** Packed values to PostgreSQL's binary COPY format. */
@Internal
@NullMarked
package dev.spillway.indexer.copy;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
