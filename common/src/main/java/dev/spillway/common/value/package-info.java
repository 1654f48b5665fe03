/**
 * The values that data can have: scalars, lists, {@link Assoc}, {@link Record} and {@link
 * RecArray}.
 */
@NullMarked
package dev.spillway.common.value;

import org.jspecify.annotations.NullMarked;
