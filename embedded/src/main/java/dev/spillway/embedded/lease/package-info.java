/** File locks by which the processes of one home share its services. */
@NullMarked
package dev.spillway.embedded.lease;

import org.jspecify.annotations.NullMarked;
