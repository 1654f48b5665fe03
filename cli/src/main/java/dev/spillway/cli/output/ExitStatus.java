package dev.spillway.cli.output;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.job.Verdict;
import dev.spillway.indexer.job.JobStatus;
import java.util.List;

/** How a command ends. */
public final class ExitStatus {
  public static final int OK = 0;
  public static final int FAILED = 1;
  public static final int USAGE = 2;
  public static final int REJECTS = 3;

  private ExitStatus() {}

  public static int of(boolean failed, boolean rejects) {
    return failed ? FAILED : rejects ? REJECTS : OK;
  }

  /** That of a command which has followed some jobs. */
  public static int of(List<JobStatus> jobs) {
    Verdict verdict = Verdict.of(jobs);
    return of(verdict == Verdict.FAILED, verdict == Verdict.REJECTS);
  }

  public static int of(Throwable thrown) {
    return thrown instanceof Failure failure && failure.blame() == Failure.Blame.USAGE
        ? USAGE
        : FAILED;
  }
}
