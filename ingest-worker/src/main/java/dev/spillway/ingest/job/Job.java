package dev.spillway.ingest.job;

import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.ingest.mapping.Mapping;

/**
 * One load of one source with one mapping.
 *
 * @param inferred whether Spillway made the mapping itself
 */
public record Job(JobRef ref, Plan plan, Mapping mapping, boolean inferred) {

  /** The message that announces the job. */
  public JobStarted started() {
    return new JobStarted(ref, mapping.text(), inferred, plan.size(), mapping.kinds());
  }
}
