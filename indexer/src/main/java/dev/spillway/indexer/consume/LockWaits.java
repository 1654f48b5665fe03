package dev.spillway.indexer.consume;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.TableLocks;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** Says, once for each, which sessions of other programs have held a batch up for some seconds. */
final class LockWaits {
  private static final String BLOCKERS =
      """
      select distinct %s
      from pg_stat_activity waiting, unnest(pg_blocking_pids(waiting.pid)) blocker (pid) left join pg_stat_activity other using (pid)
      where waiting.pid in (select other.pid from pg_stat_activity other
                            where other.datname = current_database() and %2$s
                              and other.wait_event_type = 'Lock' and other.query_start < now() - interval '3 seconds')
        and (%2$s) is not true
      """
          .formatted(TableLocks.SESSION, TableLocks.IS_WRITER);

  private final Database database;
  private List<String> told = List.of();

  LockWaits(Database database) {
    this.database = database;
  }

  /** Looks once, with a query that starts with a comment. */
  void report(Handle handle, String comment) {
    List<String> now = handle.select(comment + BLOCKERS).mapTo(String.class).list();
    now.stream()
        .filter(session -> !told.contains(session))
        .forEach(
            session ->
                database.tellWait(
                    "Waiting for a lock that " + Phrases.oneLine(session) + " holds."));
    told = now;
  }
}
