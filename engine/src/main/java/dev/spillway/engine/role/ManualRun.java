package dev.spillway.engine.role;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.schedule.ScheduleRun;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;

/**
 * A run of a schedule that a user waits for. Where there is no worker or no indexer, this process
 * is one meanwhile.
 */
public final class ManualRun {
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(2);

  private final EngineContext context;
  private final RoleStarter roles;
  private Instant nextCheck = Instant.MIN;

  public ManualRun(EngineContext context) {
    this.context = context;
    this.roles = new RoleStarter(context);
    roles.keepTidy(Sources.Trust.ALLOWED);
  }

  public RunResult of(String name, JobListener listener) throws IOException, InterruptedException {
    JobListener standingIn =
        new JobListener() {
          @Override
          public void warning(String text) {
            listener.warning(text);
          }

          @Override
          public void waiting(JobStatus job) throws IOException {
            if (Instant.now().isAfter(nextCheck)) {
              nextCheck = Instant.now().plus(BETWEEN_CHECKS);
              roles.standIn();
              roles.checkHealth();
            }
          }

          @Override
          public void ended(JobStatus job, String source, Duration took) throws IOException {
            listener.ended(job, source, took);
          }
        };
    return new ScheduleRun(
            context, new JobService(context, Sources.Trust.ALLOWED), this::pause, standingIn)
        .of(name)
        .orElseThrow(() -> Failure.input("the schedule " + name + " has been removed"));
  }

  private void pause(Duration time) throws InterruptedException {
    if (context.resources().isClosing()) {
      throw new InterruptedException();
    }
    Thread.sleep(time.toMillis());
  }
}
