package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Runs transactions, and steps inside them that may be undone. */
@Internal
public final class Transactions {
  /** Patterns and ids differ too much for one plan to fit them all. */
  static final String READING =
      "set transaction read only; set local plan_cache_mode = force_custom_plan; ";

  private static final int MOST_ATTEMPTS = 20;

  private Transactions() {}

  /**
   * Keeps the planner to the indexes for the rest of the transaction. It is for statements that
   * look up a few rows in tables which grow faster than their statistics.
   */
  public static void useIndexes(Handle handle) {
    handle.execute(
        "set local enable_seqscan = off; set local enable_hashjoin = off; set local enable_mergejoin = off; set local jit = off");
  }

  /**
   * Ends a savepoint, and fails now if a constraint of the user's that is deferred would fail the
   * commit.
   */
  public static void checkAndRelease(Handle handle, String savepoint) {
    handle.execute(
        "savepoint checking; set constraints all immediate; rollback to checking; release "
            + savepoint);
  }

  /** Runs a step, or undoes it and returns the error if PostgreSQL refuses the data of some row. */
  public static Optional<JdbiException> unlessRefused(Handle handle, Runnable step) {
    handle.execute("savepoint trying");
    try {
      step.run();
      checkAndRelease(handle, "trying");
      return Optional.empty();
    } catch (JdbiException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.REFUSED_ROW) {
        throw e;
      }
      handle.execute("rollback to trying; release trying");
      return Optional.of(e);
    }
  }

  /**
   * Runs the transaction of someone who waits for an answer, and puts what goes wrong into their
   * words.
   */
  static <T> T run(Database database, String setUp, Work<T> work) {
    for (int attempt = 1; ; attempt++) {
      try (Handle handle = database.jdbi().open()) {
        return handle.inTransaction(inside -> attempt(inside, setUp, work));
      } catch (TableLocks.Held held) {
        for (boolean told = false;
            !held.awaitEnd(database.jdbi(), Duration.ofSeconds(2));
            told = true) {
          if (!told) {
            database.tellWait(Failure.reason(held));
          }
        }
        attempt = 0;
      } catch (JdbiException e) {
        // A reader may have handed rows on already.
        boolean passes =
            SqlErrors.meaning(e) == SqlErrors.Meaning.CONFLICT || SqlErrors.isNoSuchTable(e);
        if (!passes || !setUp.isEmpty() || attempt == MOST_ATTEMPTS) {
          throw explained(e);
        }
      }
    }
  }

  private static <T> T attempt(Handle handle, String setUp, Work<T> work) {
    handle.execute(setUp + "set local jit = off");
    try {
      return work.run(handle);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Failure explained(Exception e) {
    return switch (SqlErrors.meaning(e)) {
      case REFUSED_ROW -> Failure.input(SqlErrors.refusal(e));
      case CONFLICT ->
          Failure.conflict(
              "other writers were in the way: " + SqlErrors.message(e) + "\nTry again.");
      case OUTAGE -> Failure.away("PostgreSQL failed: " + SqlErrors.message(e));
      case OTHER -> Failure.outside("PostgreSQL failed: " + SqlErrors.message(e));
    };
  }
}
