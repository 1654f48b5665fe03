/**
 * Finds the records of a source by scanning its bytes, so that it can be cut exactly and read in
 * parts.
 */
@NullMarked
package dev.spillway.xml.split;

import org.jspecify.annotations.NullMarked;
