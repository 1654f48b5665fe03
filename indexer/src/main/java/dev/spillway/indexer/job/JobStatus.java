package dev.spillway.indexer.job;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A job as it stands.
 *
 * @param error why it has failed or, while it still runs, why it will
 */
public record JobStatus(
    String id, State state, long records, Counts counts, @Nullable String error) {
  /** Where a job is in its life. */
  public enum State {
    QUEUED,
    RUNNING,
    DONE,
    FAILED,
    CANCELLED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    public boolean hasEnded() {
      return this != QUEUED && this != RUNNING;
    }
  }

  static JobStatus read(ResultSet row) throws SQLException {
    Counts counts = new Counts();
    for (Counts.Outcome outcome : Counts.Outcome.values()) {
      counts.add(outcome, row.getLong(outcome.label()));
    }
    return new JobStatus(
        row.getString("id"),
        State.valueOf(row.getString("state").toUpperCase(Locale.ROOT)),
        row.getLong("records"),
        counts,
        row.getString("error"));
  }
}
