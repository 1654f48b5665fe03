package dev.spillway.indexer.database;

import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.time.Duration;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/**
 * Runs the transactions of people who wait for an answer, and puts what goes wrong into their
 * words.
 */
final class Transactions {
  /** Patterns and ids differ too much for one plan to fit them all. */
  static final String READING =
      "set transaction read only; set local plan_cache_mode = force_custom_plan; ";

  private static final int MOST_ATTEMPTS = 20;

  private Transactions() {}

  static <T> T run(Database database, String setUp, Work<T> work) {
    for (int attempt = 1; ; attempt++) {
      try (Handle handle = database.jdbi().open()) {
        return handle.inTransaction(inside -> attempt(new Sql(inside), setUp, work));
      } catch (TableLocks.Held held) {
        for (boolean told = false;
            !held.awaitEnd(database.jdbi(), Duration.ofSeconds(2));
            told = true) {
          if (!told) {
            database.tellWait(Failure.reason(held));
          }
        }
        attempt = 0;
      } catch (SQLException | JdbiException e) {
        // A reader may have handed rows on already.
        boolean passes =
            SqlErrors.meaning(e) == SqlErrors.Meaning.CONFLICT || SqlErrors.isNoSuchTable(e);
        if (!passes || !setUp.isEmpty() || attempt == MOST_ATTEMPTS) {
          throw explained(e);
        }
      }
    }
  }

  private static <T> T attempt(Sql sql, String setUp, Work<T> work) throws SQLException {
    sql.run(setUp + "set local jit = off");
    try {
      return work.run(sql);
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
