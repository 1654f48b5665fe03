/** The messages of the splits topic: the work that is to be done, and how far it has come. */
@Internal
@NullMarked
package dev.spillway.common.task;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
