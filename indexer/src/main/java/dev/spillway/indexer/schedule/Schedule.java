package dev.spillway.indexer.schedule;

import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What a user has asked to be imported, and when.
 *
 * @param request that of each job, but for its source
 * @param sync whether a change has all files read, and what none of them mentions deleted
 * @param keepGoing whether the files after one that has failed are still taken
 * @param nextRun null while it is paused
 */
public record Schedule(
    String name,
    String source,
    String request,
    String cron,
    ZoneId zone,
    boolean sync,
    boolean keepGoing,
    @Nullable Instant nextRun) {}
