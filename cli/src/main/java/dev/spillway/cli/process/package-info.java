/** The process that a command runs in: its settings, its log, and the roles that it stands in. */
@Internal
@NullMarked
package dev.spillway.cli.process;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
