package dev.spillway.indexer.undo;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.history.Part;
import java.time.Instant;
import org.jdbi.v3.core.Handle;

/**
 * The job that is undone.
 *
 * @param rank an edit from this time on is a later change
 * @param folder where a node goes whose old parent is gone
 */
record Target(String id, long order, Instant rank, long folder) {
  /**
   * Finds the job, which nobody can then retry, and whose history stays. Fails if it cannot be
   * undone.
   */
  static Target hold(Handle handle, String id) {
    return handle
        .select(
            """
        select job_order, least(submitted, known) as rank, state, history_gap, undone_by, finished is not null, parts is not null as listed,
               coalesce((select node.id from spillway.node where node.id = folder_id), 2000)
        from spillway.job where id = ? for share
        """,
            id)
        .map(
            (row, context) -> {
              if (!row.getBoolean(6)) {
                throw refusal(
                    id, "it is " + row.getString("state") + "\nWait for it, or cancel it.");
              } else if (row.getString("state").equals("held")) {
                throw refusal(id, "it is held, and has stored nothing");
              } else if (row.getBoolean("listed")) {
                throw refusal(id, "it has only listed its sources\nUndo the job of each.");
              } else if (row.getString("undone_by") != null) {
                throw Failure.conflict(
                    "job " + id + " is undone already, by job " + row.getString("undone_by"));
              } else if (row.getString("history_gap") != null) {
                throw refusal(id, row.getString("history_gap"));
              }
              return new Target(
                  id, row.getLong(1), requireNonNull(Times.instant(row, "rank")), row.getLong(8));
            })
        .one();
  }

  static Failure refusal(String id, String why) {
    return Failure.conflict("job " + id + " cannot be undone: " + why);
  }

  /**
   * SQL that joins each node {@code p} of the {@link Plan} to its history {@code h} in one part.
   */
  String with(Part part) {
    return "pg_temp.undoing p join spillway.history h on h.job_order = %d and h.node_id = p.id and %s"
        .formatted(order, part.isOfRow());
  }
}
