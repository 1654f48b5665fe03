package dev.spillway.indexer.category;

/**
 * A value as someone typed it, to be read as whatever type it is for. Lists, sets and JSON are
 * typed as JSON.
 */
public record Entered(String text) {}
