/** From bytes to characters, without ever replacing a byte silently. */
@NullMarked
package dev.spillway.xml.decode;

import org.jspecify.annotations.NullMarked;
