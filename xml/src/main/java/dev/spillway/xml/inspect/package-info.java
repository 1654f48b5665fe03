/**
 * Reads ahead of the careful parser: names the real cause of a fault, holds the limits, and makes
 * repairs.
 */
@NullMarked
package dev.spillway.xml.inspect;

import org.jspecify.annotations.NullMarked;
