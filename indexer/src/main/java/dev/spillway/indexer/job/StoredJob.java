package dev.spillway.indexer.job;

/**
 * What a replay needs of a job.
 *
 * @param mapping its YAML, or empty if the job failed before it had one
 * @param stampedBy the job whose place in the order its records have: itself, unless it is a replay
 */
public record StoredJob(String source, String mapping, String contentHash, String stampedBy) {}
