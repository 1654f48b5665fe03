/** Measurements of whole commands, each beside what it is compared with. */
@Internal
@NullMarked
package dev.spillway.loadtests.bench;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
