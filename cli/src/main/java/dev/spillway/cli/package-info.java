/** The entry point of the {@code spillway} command. */
@Internal
@NullMarked
package dev.spillway.cli;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
