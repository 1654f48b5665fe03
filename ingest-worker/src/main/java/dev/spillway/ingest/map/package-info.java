/** From a record on the tape to a packed row. */
@Internal
@NullMarked
package dev.spillway.ingest.map;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
