/** Failures that a user can act on, and the words for them. */
@NullMarked
package dev.spillway.common.failure;

import org.jspecify.annotations.NullMarked;
