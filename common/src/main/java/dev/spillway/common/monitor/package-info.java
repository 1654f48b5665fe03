/** What a running process tells its operator, and the threads that keep it running. */
@Internal
@NullMarked
package dev.spillway.common.monitor;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
