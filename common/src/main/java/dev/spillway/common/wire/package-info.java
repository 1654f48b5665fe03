/** The primitives of the binary formats: varints, texts and length-prefixed values. */
@NullMarked
package dev.spillway.common.wire;

import org.jspecify.annotations.NullMarked;
