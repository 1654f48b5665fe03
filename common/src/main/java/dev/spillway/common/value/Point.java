package dev.spillway.common.value;

/** A pair of integer coordinates. */
public record Point(int x, int y) {}
