/**
 * Drives the callbacks from a parser: a fast one of bytes for the usual record, and Woodstox behind
 * an inspector for all else.
 */
@NullMarked
package dev.spillway.xml.parse;

import org.jspecify.annotations.NullMarked;
