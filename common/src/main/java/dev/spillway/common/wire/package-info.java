/** The primitives of the binary formats: varints, texts and length-prefixed values. */
@Internal
@NullMarked
package dev.spillway.common.wire;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
