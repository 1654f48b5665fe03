package dev.spillway.cli.wiring;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.console.schedule.Run;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.schedule.RunResult;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;

/**
 * A run of a schedule that a user waits for. Where there is no worker or no indexer, this process
 * is one meanwhile.
 */
public final class ManualRun {
  /** Hears of each job that ends. */
  @FunctionalInterface
  public interface Listener {
    void ended(JobStatus job) throws IOException;
  }

  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(2);

  private final Invocation invocation;
  private final Duties duties;
  private Instant nextCheck = Instant.MIN;

  public ManualRun(Invocation invocation) throws IOException, InterruptedException {
    this.invocation = invocation;
    this.duties =
        new Duties(
            invocation, Metrics.NONE, new Outages(invocation.terminal()::warn, Metrics.NONE));
  }

  public RunResult of(String name, Listener listener) throws IOException, InterruptedException {
    Run run =
        new Run(
            invocation.services().database(),
            duties.feeds(),
            duties.settling(),
            this::pause,
            job -> {
              try {
                listener.ended(job);
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
    return run.of(name)
        .orElseThrow(() -> Failure.input("the schedule " + name + " has been removed"));
  }

  private void pause(Duration time) throws InterruptedException {
    if (invocation.isClosing()) {
      throw new InterruptedException();
    } else if (Instant.now().isAfter(nextCheck)) {
      nextCheck = Instant.now().plus(BETWEEN_CHECKS);
      try {
        duties.standIn();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      duties.checkHealth();
    }
    Thread.sleep(time.toMillis());
  }
}
