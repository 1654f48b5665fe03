/** What the pages and the API work with, and what both of them do. */
@Internal
@NullMarked
package dev.spillway.console.backend;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
