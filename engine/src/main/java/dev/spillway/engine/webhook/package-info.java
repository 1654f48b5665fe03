/** Tells a URL of the jobs and runs that end. */
@Internal
@NullMarked
package dev.spillway.engine.webhook;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
