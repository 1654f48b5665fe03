/** The paths of a mapping: which elements are records, and where their values are. */
@Internal
@NullMarked
package dev.spillway.ingest.mapping.path;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
