/** The one place where settings become services, sources and stores. */
@Internal
@NullMarked
package dev.spillway.engine.context;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
