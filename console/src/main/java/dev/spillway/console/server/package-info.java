/** The web server, which puts the guard before the pages and the API. */
@NullMarked
package dev.spillway.console.server;

import org.jspecify.annotations.NullMarked;
