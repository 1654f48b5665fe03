/** Jobs in the database: their rows, high-water marks, counts and rejects. */
@Internal
@NullMarked
package dev.spillway.indexer.job;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
