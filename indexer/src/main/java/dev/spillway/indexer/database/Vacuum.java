package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Does autovacuum's work for a server that never runs for long enough to start that. */
@Internal
public final class Vacuum {
  /** The tables that autovacuum would take with its default settings, the catalogs among them. */
  private static final String DUE =
      """
      select oid::regclass::text from pg_class
      where relkind = 'r' and relpersistence = 'p' and pg_stat_get_dead_tuples(oid) > 50 + 0.2 * reltuples
      """;

  private Vacuum() {}

  /** Frees the room of old rows, unless an indexer keeps the server running anyway. */
  public static void whatIsDue(Database database) {
    if (database.hasIndexer()) {
      return;
    }
    // A session that is idle keeps its counts of old rows to itself for some seconds.
    List<Handle> idle = new ArrayList<>();
    try {
      for (int left = database.idleConnections(); left > 0; left--) {
        idle.add(database.jdbi().open());
      }
      idle.forEach(handle -> handle.execute("select pg_stat_force_next_flush()"));
    } finally {
      idle.forEach(Handle::close);
    }
    try (Handle handle = database.jdbi().open()) {
      for (String table : handle.select(DUE).mapTo(String.class).list()) {
        handle.execute("vacuum (skip_locked, truncate false) " + table);
      }
    } catch (JdbiException e) {
      throw Failure.outside("cannot vacuum the database: " + SqlErrors.message(e));
    }
  }
}
