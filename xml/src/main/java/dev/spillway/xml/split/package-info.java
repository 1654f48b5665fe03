/**
 * Finds the records of a source by scanning its bytes, so that it can be cut exactly and read in
 * parts.
 */
@Internal
@NullMarked
package dev.spillway.xml.split;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
