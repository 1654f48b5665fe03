/** The routes under {@code /api/v1}, which {@code openapi.yaml} describes. */
@NullMarked
package dev.spillway.console.api;

import org.jspecify.annotations.NullMarked;
