/** File locks by which the processes of one home share its services. */
@Internal
@NullMarked
package dev.spillway.embedded.lease;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
