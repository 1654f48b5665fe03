/** What workers tell indexers on the rows topic, and its versioned wire format. */
@Internal
@NullMarked
package dev.spillway.common.message;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
