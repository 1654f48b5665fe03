/** How a standing process shows itself to its operator: logs, metrics and health. */
@Internal
@NullMarked
package dev.spillway.cli.monitor;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
