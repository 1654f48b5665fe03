/** Text that is too large for memory, in temp files. */
@Internal
@NullMarked
package dev.spillway.xml.spill;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
