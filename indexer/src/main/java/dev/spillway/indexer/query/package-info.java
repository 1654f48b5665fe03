/** Runs a user's own SQL. */
@Internal
@NullMarked
package dev.spillway.indexer.query;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
