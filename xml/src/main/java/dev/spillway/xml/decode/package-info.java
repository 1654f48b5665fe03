/** From bytes to characters, without ever replacing a byte silently. */
@Internal
@NullMarked
package dev.spillway.xml.decode;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
