/**
 * From the text of a value to its type. What is not plainly of the type is refused, never guessed.
 */
@Internal
@NullMarked
package dev.spillway.ingest.mapping.value;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
