/** Requests and answers: their limits, the token that they need, and their errors. */
@NullMarked
package dev.spillway.console.http;

import org.jspecify.annotations.NullMarked;
