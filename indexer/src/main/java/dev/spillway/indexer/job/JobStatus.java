package dev.spillway.indexer.job;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.json.Json;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A job as it stands.
 *
 * @param error why it has failed or, while it still runs, why it will
 * @param waiting whom it waits for, before it can alter a table
 * @param byLoad whether a command runs it in its own process
 * @param abandoned whether that process has gone, with the job unfinished
 * @param folder the node that its records go into, or 0
 * @param replayOf the job whose rejects it loads
 * @param undoOf the job that it undoes
 * @param undoneBy the job that has undone it
 * @param share how much of it is stored, from 0 to 1; 0 while that is unknown
 */
public record JobStatus(
    Ticket ticket,
    String source,
    State state,
    long records,
    Counts counts,
    @Nullable String error,
    @Nullable String waiting,
    @Nullable Instant finished,
    boolean byLoad,
    boolean abandoned,
    long folder,
    @Nullable String replayOf,
    @Nullable String undoOf,
    @Nullable String undoneBy,
    double share) {

  /** The start of a query for {@link #read}. */
  static final String SELECT =
      """
      select job_order, %s as topic_id, attempt, submitted, source, state, error, case when finished is null then waiting end as waiting, finished, by_load, %s as abandoned,
             records, created, updated, unchanged, superseded, deleted, rejected, folder_id, replay_of, undo_of, undone_by,
             closed_marks::float8 / nullif(splits::bigint * partitions, 0) as share
      from spillway.job
      """
          .formatted(JobOrder.topicId(), LoadLease.IS_ABANDONED);

  /** Where a job is in its life. */
  public enum State {
    QUEUED,
    RUNNING,
    DONE,
    FAILED,
    CANCELLED,
    /** It would change too much, and has stored nothing. It waits to be let through. */
    HELD;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    public boolean hasEnded() {
      return this != QUEUED && this != RUNNING;
    }
  }

  public String id() {
    return ticket.id();
  }

  /** From its submission until its end, or until now. */
  public Duration took() {
    return Duration.between(ticket.submitted(), requireNonNullElse(finished, Instant.now()));
  }

  public long rejected() {
    return counts.get(Counts.Outcome.REJECTED);
  }

  /** Whether it has stopped short of its end. */
  public boolean canBeRetried() {
    return undoOf == null && state != State.DONE && (state.hasEnded() || abandoned);
  }

  /** Whether a retry runs in the process that asks for it, and not in the workers. */
  public boolean isRetriedAsALoad() {
    return byLoad || state == State.HELD;
  }

  /** Its id, state and counts, and any error. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json =
        Json.object("job", id(), "state", state.label(), "records", records);
    Arrays.stream(Counts.Outcome.values())
        .forEach(outcome -> json.put(outcome.label(), counts.get(outcome)));
    if (error != null) {
      json.put("error", error);
    }
    if (undoOf != null) {
      json.put("undo_of", undoOf);
    }
    if (undoneBy != null) {
      json.put("undone_by", undoneBy);
    }
    if (waiting != null) {
      json.put("waiting", waiting);
    }
    return json;
  }

  static JobStatus read(ResultSet row) throws SQLException {
    Counts counts = new Counts();
    for (Counts.Outcome outcome : Counts.Outcome.values()) {
      counts.add(outcome, row.getLong(outcome.label()));
    }
    OffsetDateTime finished = row.getObject("finished", OffsetDateTime.class);
    return new JobStatus(
        new Ticket(
            row.getString("topic_id"),
            JobOrder.offsetOf(row.getLong("job_order")),
            row.getObject("submitted", OffsetDateTime.class).toInstant(),
            row.getInt("attempt")),
        row.getString("source"),
        State.valueOf(row.getString("state").toUpperCase(Locale.ROOT)),
        row.getLong("records"),
        counts,
        row.getString("error"),
        row.getString("waiting"),
        finished == null ? null : finished.toInstant(),
        row.getBoolean("by_load"),
        row.getBoolean("abandoned"),
        row.getLong("folder_id"),
        row.getString("replay_of"),
        row.getString("undo_of"),
        row.getString("undone_by"),
        row.getDouble("share"));
  }
}
