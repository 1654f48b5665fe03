/** Where XML comes from, and how its bytes are got at. */
@Internal
@NullMarked
package dev.spillway.ingest.source;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
