/** What workers tell indexers on the rows topic, and its versioned wire format. */
@NullMarked
package dev.spillway.common.message;

import org.jspecify.annotations.NullMarked;
