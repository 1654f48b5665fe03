/** The one place where settings become services, sources and stores. */
@Internal
@NullMarked
package dev.spillway.cli.wiring;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
