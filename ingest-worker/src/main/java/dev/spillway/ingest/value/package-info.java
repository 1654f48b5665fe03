/**
 * From the text of a value to its type. What is not plainly of the type is refused, never guessed.
 */
@NullMarked
package dev.spillway.ingest.value;

import org.jspecify.annotations.NullMarked;
