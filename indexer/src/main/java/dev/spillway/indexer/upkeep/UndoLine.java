package dev.spillway.indexer.upkeep;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LostOffsets;
import dev.spillway.indexer.undo.Undos;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Undoes the failed jobs that have asked for that, and goes on with any undo whose process has
 * gone. If that process is alive, this only waits for it.
 */
public final class UndoLine {
  private static final Logger LOG = LoggerFactory.getLogger(UndoLine.class);

  private UndoLine() {}

  /** Starts a loop that works while {@code onDuty} holds. */
  public static Loop start(
      Kafka kafka, Database database, Metrics metrics, BooleanSupplier onDuty) {
    Undos undos = new Undos(database, new LostOffsets(kafka, database)::claimNext);
    return new Loop(
            "undoer",
            Duration.ofSeconds(1),
            () -> {
              try {
                if (onDuty.getAsBoolean()) {
                  undos.due().forEach(undos::queueIfDue);
                  undos.unfinished().stream()
                      .filter(undos::run)
                      .map(new Jobs(database)::require)
                      .forEach(job -> ended(job, metrics));
                }
              } catch (Failure | JdbiException e) {
                // Rows can still be stored, so this is no reason to end the process.
                LOG.atLevel(
                        SqlErrors.passes(e)
                                || (e instanceof Failure known
                                    && known.blame() == Failure.Blame.AWAY)
                            ? Level.DEBUG
                            : Level.WARN)
                    .log("cannot undo jobs just now: {}", SqlErrors.message(e));
              }
            })
        .start();
  }

  private static void ended(JobStatus job, Metrics metrics) {
    LOG.atLevel(job.error() == null ? Level.INFO : Level.WARN)
        .log(
            "job {} is {}: {}",
            job.id(),
            job.state().label(),
            requireNonNullElse(job.error(), job.source()));
    metrics.record(Metric.JOBS, job.state().label(), 1);
  }
}
