/** Mapped records as rows: their types, and the packed RecArray in which they travel. */
@NullMarked
package dev.spillway.common.row;

import org.jspecify.annotations.NullMarked;
