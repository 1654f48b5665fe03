/** The routes under {@code /api/v1}, which {@code openapi.yaml} describes. */
@Internal
@NullMarked
package dev.spillway.console.api;

import dev.spillway.common.api.Internal;
import org.jspecify.annotations.NullMarked;
