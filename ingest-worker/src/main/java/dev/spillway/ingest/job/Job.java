package dev.spillway.ingest.job;

import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Reading;

/**
 * One load of one source with one mapping, with all that its first plan fixes.
 *
 * @param inferred whether Spillway made the mapping itself
 */
public record Job(JobRef ref, Reading reading, Mapping mapping, boolean inferred, long splitSize) {

  /** The message that announces the job. */
  public JobStarted started() {
    return new JobStarted(ref, mapping.text(), inferred, reading.source().size(), mapping.kinds());
  }
}
