package dev.spillway.engine.job;

import dev.spillway.indexer.job.JobStatus;
import java.util.List;

/** How some jobs that have ended went, taken together. */
public enum Verdict {
  LOADED,
  /** All are done, and some records were rejected. */
  REJECTS,
  FAILED;

  public static Verdict of(List<JobStatus> jobs) {
    if (jobs.stream().anyMatch(job -> job.state() != JobStatus.State.DONE)) {
      return FAILED;
    }
    return jobs.stream().anyMatch(job -> job.rejected() > 0) ? REJECTS : LOADED;
  }
}
