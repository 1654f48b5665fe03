package dev.spillway.indexer.job;

/**
 * What is kept with a job that is held.
 *
 * @param why what it would change, in words
 * @param request what a dry run of it needs, or the empty string
 * @param version the fingerprint of its source, which must be the same when it is let through
 */
public record Hold(String why, String request, String version) {}
