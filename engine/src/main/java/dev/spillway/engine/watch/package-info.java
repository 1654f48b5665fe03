/** Loads the files that arrive in a folder. */
@Internal
@NullMarked
package dev.spillway.engine.watch;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
