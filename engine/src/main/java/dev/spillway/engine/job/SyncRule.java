package dev.spillway.engine.job;

import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.ingest.request.JobRequest;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Whether the last of several files may delete what none of them mentions. */
public final class SyncRule {
  private SyncRule() {}

  /**
   * Returns the request of the last file, or nothing unless the jobs of the others have loaded
   * every record themselves.
   */
  public static Optional<JobRequest> ofLast(
      JobRequest last, List<JobStatus> others, Supplier<Jobs> jobs) {
    if (others.isEmpty()) {
      return Optional.of(last);
    }
    if (Verdict.of(others) != Verdict.LOADED
        || others.stream()
            .anyMatch(job -> job.records() == 0 && !jobs.get().parts(job.id()).isEmpty())) {
      return Optional.empty();
    }
    return Optional.of(
        last.withSync(
            last.sync(), jobs.get().syncSince(others.stream().map(JobStatus::id).toList())));
  }
}
