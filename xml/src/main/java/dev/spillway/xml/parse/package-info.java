/**
 * Drives the callbacks from a parser: Aalto where it can go, and Woodstox behind an inspector
 * elsewhere.
 */
@NullMarked
package dev.spillway.xml.parse;

import org.jspecify.annotations.NullMarked;
