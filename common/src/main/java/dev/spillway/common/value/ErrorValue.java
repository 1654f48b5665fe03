package dev.spillway.common.value;

/**
 * A value that stands for a failure. Unlike {@link Undefined}, it is defined.
 *
 * @param code the error's number
 */
public record ErrorValue(long code) {}
