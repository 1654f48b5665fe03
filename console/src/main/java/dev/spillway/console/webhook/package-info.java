/** Tells a URL of the jobs and runs that end. */
@NullMarked
package dev.spillway.console.webhook;

import org.jspecify.annotations.NullMarked;
