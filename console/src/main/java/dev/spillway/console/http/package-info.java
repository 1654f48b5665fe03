/** Requests and answers: their limits, the token that they need, and their errors. */
@Internal
@NullMarked
package dev.spillway.console.http;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
