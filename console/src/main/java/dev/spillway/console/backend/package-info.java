/** What the pages and the API work with, and what both of them do. */
@NullMarked
package dev.spillway.console.backend;

import org.jspecify.annotations.NullMarked;
