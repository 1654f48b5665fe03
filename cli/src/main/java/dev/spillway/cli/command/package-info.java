/** One class for each command. */
@Internal
@NullMarked
package dev.spillway.cli.command;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
