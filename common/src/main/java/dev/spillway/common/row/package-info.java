/** Mapped records as rows: their types, and the packed RecArray in which they travel. */
@Internal
@NullMarked
package dev.spillway.common.row;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
