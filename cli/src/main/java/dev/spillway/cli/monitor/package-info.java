/** How a standing process shows itself to its operator: logs, metrics and health. */
@NullMarked
package dev.spillway.cli.monitor;

import org.jspecify.annotations.NullMarked;
