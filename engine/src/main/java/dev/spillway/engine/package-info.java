/** Loads XML from a Java program; start with {@link dev.spillway.engine.Engine}. */
@NullMarked
package dev.spillway.engine;

import org.jspecify.annotations.NullMarked;
