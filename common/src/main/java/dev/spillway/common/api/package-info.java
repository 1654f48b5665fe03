/** What tells the public API from the rest. */
@NullMarked
package dev.spillway.common.api;

import org.jspecify.annotations.NullMarked;
