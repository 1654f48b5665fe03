/** What the commands print: results on standard output, and all else on standard error. */
@Internal
@NullMarked
package dev.spillway.cli.output;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
