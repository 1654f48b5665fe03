/** The web server, which puts the guard before the pages and the API. */
@Internal
@NullMarked
package dev.spillway.console.server;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
