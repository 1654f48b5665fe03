package dev.spillway.indexer.feed;

import dev.spillway.common.feed.FeedChange;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.FeedTurns;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Admits jobs to their feeds, and first makes the changes that they bring. */
public final class FeedGate {
  /** What becomes of a job. */
  public enum Verdict {
    ADMITTED,
    /** It must ask again. */
    WAITING,
    /** The feed is no longer as the job's planner saw it, so the job must be planned again. */
    OUTDATED,
    /** Meanwhile it has been cancelled, or started anew. */
    GONE
  }

  /** A verdict; {@code ahead} is the job that a waiting one waits for. */
  public record Answer(Verdict verdict, String ahead) {}

  private final Database database;

  public FeedGate(Database database) {
    this.database = database;
  }

  /**
   * Decides, and makes any change in one transaction. A {@link Failure} is the job's own.
   *
   * @param change no bytes if the job brings none
   * @param served see {@link FeedTurns#ahead}
   * @throws TableLocks.Held if someone else has a table that must change
   */
  public Answer enter(Ticket job, FeedVersion wanted, Bytes change, boolean served) {
    FeedChange brought = change.length() == 0 ? null : FeedChange.read(change);
    // The first look holds up no running job.
    return database
        .jdbi()
        .inTransaction(handle -> look(handle, job, wanted, brought, served, false))
        .or(
            () ->
                database
                    .jdbi()
                    .inTransaction(handle -> look(handle, job, wanted, brought, served, true)))
        .orElseThrow();
  }

  /** Returns nothing if it would change the feed, and does not have it alone. */
  private static Optional<Answer> look(
      Handle handle,
      Ticket job,
      FeedVersion wanted,
      @Nullable FeedChange change,
      boolean served,
      boolean alone) {
    FeedTurns.lock(handle, wanted.name(), alone);
    long now =
        handle
            .select("select version from spillway.feed where name = ?", wanted.name())
            .mapTo(long.class)
            .findOne()
            .orElse(FeedVersion.NONE);
    if (now != wanted.id()) {
      if (change == null || change.base() != now) {
        return Optional.of(new Answer(Verdict.OUTDATED, ""));
      }
      Optional<String> ahead = FeedTurns.ahead(handle, job.id(), wanted.name(), served);
      if (ahead.isPresent() || !alone) {
        return ahead.map(other -> new Answer(Verdict.WAITING, other));
      }
      handle.execute("savepoint changing");
      new FeedUpgrade(handle, wanted, change).run(job.id());
    }
    if (FeedTurns.admit(handle, job, wanted)) {
      return Optional.of(new Answer(Verdict.ADMITTED, ""));
    } else if (now != wanted.id()) {
      handle.execute("rollback to changing");
    }
    return Optional.of(new Answer(Verdict.GONE, ""));
  }
}
