/** The one place where settings become services, sources and stores. */
@NullMarked
package dev.spillway.cli.wiring;

import org.jspecify.annotations.NullMarked;
