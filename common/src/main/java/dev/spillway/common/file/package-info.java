/** Files that are private to their owner, and temp folders that no crash leaves behind. */
@Internal
@NullMarked
package dev.spillway.common.file;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
