package dev.spillway.indexer.database;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/**
 * Keeps a restore all or nothing though it commits on its way, as one of thousands of tables must,
 * whose locks would not fit PostgreSQL's lock table. A marker stands until its end. Whoever opens
 * the database and finds the marker without its restore drops what is there.
 */
@Internal
public final class PartialRestore {
  /** So many tables are made, or dropped, in one transaction. */
  public static final int TABLES_AT_ONCE = 200;

  /**
   * A schema that a mapping has named may hold the user's tables too. Those that this transaction
   * has made, it also has locked.
   */
  private static final String NOTE_TABLES =
      "insert into spillway.partial_restore select distinct relation from pg_locks join pg_class on pg_class.oid = relation where pid = pg_backend_pid() and mode = 'AccessExclusiveLock' and relkind = 'r' and relnamespace <> 'spillway'::regnamespace";

  private PartialRestore() {}

  /** Commits what is restored so far, with the marker, and goes on in a new transaction. */
  public static void commitSoFar(Handle handle) {
    // A backup of format 1 sets its search path for only one transaction.
    handle.execute(
        "select set_config('search_path', current_setting('search_path'), false), pg_advisory_lock"
            + AdvisoryLock.RESTORE.keys()
            + "; create table if not exists spillway.partial_restore (made oid); "
            + NOTE_TABLES
            + "; commit; begin");
  }

  /** Takes the marker away, in the restore's last transaction. */
  public static void finish(Handle handle) {
    handle.execute("drop table if exists spillway.partial_restore");
  }

  /** Says that a session's restore is over, however it went. */
  public static void release(Handle handle) {
    handle.execute("select pg_advisory_unlock_all()");
  }

  /** Drops what a restore has left that did not come to its end. */
  static void clearAway(Handle handle) {
    String marked = "select where to_regclass('spillway.partial_restore') is not null";
    try {
      if (!handle.select("select exists (" + marked + ")").mapTo(boolean.class).one()) {
        return;
      } else if (!handle
          .select(
              "select exists (select where pg_try_advisory_lock"
                  + AdvisoryLock.RESTORE.keys()
                  + ")")
          .mapTo(boolean.class)
          .one()) {
        throw Failure.away("a backup is being restored into this database");
      }
      try {
        if (handle.select("select exists (" + marked + ")").mapTo(boolean.class).one()) {
          for (String table :
              handle
                  .select(
                      "select oid::regclass::text from pg_class where oid in (select made from spillway.partial_restore)")
                  .mapTo(String.class)
                  .list()) {
            handle.execute("drop table if exists " + table + " cascade");
          }
          handle.execute("drop schema spillway, category cascade");
        }
      } finally {
        release(handle);
      }
    } catch (JdbiException e) {
      throw Failure.outside(
          "cannot clear away a restore that was cut short: " + SqlErrors.message(e));
    }
  }
}
