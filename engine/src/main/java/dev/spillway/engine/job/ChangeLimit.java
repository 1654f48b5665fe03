package dev.spillway.engine.job;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Resources;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.Hold;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.source.Source;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.Optional;

/**
 * How much a job may change. A dry run measures it beforehand.
 *
 * @param percent of the records that the job's collections have
 * @param version the fingerprint of the job's source
 */
record ChangeLimit(BigDecimal percent, String version) {
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(2);
  private static final int COLUMNS_NAMED = 3;

  static String fingerprint(Source source) {
    try {
      return source.fingerprint();
    } catch (IOException e) {
      throw Failure.input(source.name() + ": " + Failure.reason(e));
    }
  }

  /**
   * Returns what to keep with a job that would go over its limit, or fail. It waits for other
   * writers, and through outages.
   */
  static Optional<Hold> hold(EngineContext context, Loader.Ready job, JobListener listener)
      throws InterruptedException {
    ChangeLimit limit = job.limit();
    for (boolean told = false; limit != null; told = true) {
      try (Resources.Held<DryRun> trial = context.resources().hold(new DryRun(context, listener))) {
        return limit.judge(job, trial.get().run(job), trial.get().database());
      } catch (Failure e) {
        if (e.blame() != Failure.Blame.CONFLICT && e.blame() != Failure.Blame.AWAY) {
          throw e;
        } else if (!told) {
          listener.warning(
              "Waiting to measure "
                  + job.name()
                  + ": "
                  + e.getMessage().lines().findFirst().orElse(""));
        }
      }
      Thread.sleep(BETWEEN_TRIES.toMillis());
    }
    return Optional.empty();
  }

  /** A file whose dry run fails has not been measured, and so is not loaded at all. */
  Optional<Hold> judge(Loader.Ready job, JobStatus tried, Database dryRun) {
    if (tried.state() != JobStatus.State.DONE) {
      return Optional.of(
          unmeasured(requireNonNullElse(tried.error(), "the dry run has not ended")));
    }
    return excess(tried, new Changes(dryRun, tried.id()))
        .map(
            why ->
                job.request().isEmpty()
                    ? Hold.failed(
                        job.name()
                            + " is not loaded, because "
                            + why
                            + "\nIt cannot be read again. To load it all the same, leave out --max-changed.")
                    : new Hold(why, job.request(), version));
  }

  static Hold unmeasured(String why) {
    return Hold.failed(
        "nothing is loaded, because the dry run for --max-changed has failed:\n" + why);
  }

  /** A load into empty collections has nothing to spoil. */
  private Optional<String> excess(JobStatus job, Changes changes) {
    long created = job.counts().get(Counts.Outcome.CREATED);
    long deleted = job.counts().get(Counts.Outcome.DELETED);
    long before = changes.recordsInItsCollections() - created + deleted;
    long changed = before <= 0 ? 0 : changes.countRecords();
    if (BigDecimal.valueOf(100 * changed)
            .compareTo(percent.multiply(BigDecimal.valueOf(Math.max(0, before))))
        <= 0) {
      return Optional.empty();
    }
    return Optional.of(
        "it would change %s where there are %s, which is %s%%, and the limit is %s%%"
                .formatted(
                    Phrases.count(changed, "record"), Phrases.number(before),
                    BigDecimal.valueOf(100 * changed)
                            .divide(BigDecimal.valueOf(before), 1, RoundingMode.UP)
                            .stripTrailingZeros()
                            .toPlainString(),
                        percent.toPlainString())
            + changes.byTable().stream().map(ChangeLimit::describe).collect(joining()));
  }

  private static String describe(TableChanges table) {
    return "\n  "
        + table.table()
        + ": "
        + table.describe()
        + (table.columns().isEmpty() ? "" : "; " + table.describeColumns(COLUMNS_NAMED));
  }
}
