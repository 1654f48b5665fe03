/**
 * The web pages. Each class answers the routes of one, and gives its templates in {@code
 * src/main/jte} what they show.
 */
@Internal
@NullMarked
package dev.spillway.console.page;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
