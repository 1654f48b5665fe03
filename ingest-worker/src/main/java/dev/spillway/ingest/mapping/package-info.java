/** Mappings: what they say, and how they are read from YAML. */
@Internal
@NullMarked
package dev.spillway.ingest.mapping;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
