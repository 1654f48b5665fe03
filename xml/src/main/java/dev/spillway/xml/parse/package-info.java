/**
 * Drives the callbacks from a parser: a fast one of bytes for the usual record, and Woodstox behind
 * an inspector for all else.
 */
@Internal
@NullMarked
package dev.spillway.xml.parse;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
