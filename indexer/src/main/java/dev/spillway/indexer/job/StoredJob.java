package dev.spillway.indexer.job;

import dev.spillway.common.value.Bytes;

/**
 * What is kept of a job so that it can be replayed, retried or sent again.
 *
 * @param plan no bytes if it never had one, or no longer needs it
 * @param announced whether that plan is the present attempt's
 * @param request that of a load; else empty
 * @param replayOf the job whose rejects it loads, or the empty string
 * @param pruned whether its marks and its request are gone
 * @param heldVersion the fingerprint of its source, if it was ever held; else empty
 */
public record StoredJob(
    Bytes plan,
    boolean announced,
    String request,
    String contentHash,
    String replayOf,
    boolean pruned,
    String heldVersion) {}
