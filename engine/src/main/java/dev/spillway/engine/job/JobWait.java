package dev.spillway.engine.job;

import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;

/** Waits for a job that another process runs, also through an outage of the database. */
record JobWait(EngineContext context, Instant deadline, JobListener listener) {
  private static final long SHORTEST_PAUSE_MS = 10;
  private static final long LONGEST_PAUSE_MS = 150;

  /** A load that is alive takes its lease again within this time of an outage. */
  private static final Duration ABSENCE = Duration.ofSeconds(8);

  /** Returns the job when it has ended, its load has gone, or the deadline has passed. */
  JobStatus forEnd(String id) throws IOException, InterruptedException {
    Jobs jobs = new Jobs(context.database());
    Outages outages = new Outages(listener::warning, Metrics.NONE);
    String told = "";
    Instant present = Instant.now();
    for (long pause = SHORTEST_PAUSE_MS;
        !context.resources().isClosing();
        pause += SHORTEST_PAUSE_MS) {
      boolean late = context.clock().instant().isAfter(deadline);
      try {
        JobStatus job = jobs.require(id);
        outages.back(Outages.Service.POSTGRESQL);
        present = job.abandoned() ? present : Instant.now();
        if (job.state().hasEnded() || late || present.plus(ABSENCE).isBefore(Instant.now())) {
          return job;
        }
        if (job.waiting() != null && !job.waiting().equals(told)) {
          told = job.waiting();
          listener.warning(told);
        }
        listener.waiting(job);
      } catch (RuntimeException e) {
        if (!SqlErrors.passes(e) || late) {
          throw e;
        }
        outages.away(Outages.Service.POSTGRESQL, SqlErrors.message(e));
        present = Instant.now();
      }
      Thread.sleep(Math.min(pause, LONGEST_PAUSE_MS));
    }
    throw new InterruptedException();
  }
}
