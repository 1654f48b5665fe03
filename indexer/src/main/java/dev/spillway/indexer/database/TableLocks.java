package dev.spillway.indexer.database;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Phrases;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;

/**
 * Takes the locks for altering tables without shutting others out. A statement that waits for an
 * exclusive lock makes every later reader wait behind it, so this waits in PostgreSQL's queue only
 * briefly, unless all that is ahead of it is a batch of Spillway's own.
 */
@Internal
public final class TableLocks {

  /** Someone else's transactions have the tables. The caller must end its own before it waits. */
  public static final class Held extends RuntimeException {
    private final transient List<String> transactions;

    private Held(List<String> transactions, String message) {
      super(message);
      this.transactions = transactions;
    }

    /** Their ids, for {@link #areOpen}. */
    public String[] transactions() {
      return transactions.toArray(String[]::new);
    }

    /** Returns whether they have ended within some time. */
    public boolean awaitEnd(Database database, Duration most) {
      return awaitEnd(database.jdbi(), most);
    }

    /** The same, where only the pool is at hand. */
    public boolean awaitEnd(Jdbi jdbi, Duration most) {
      for (long end = System.nanoTime() + most.toNanos(); end - System.nanoTime() > 0; ) {
        if (!jdbi.withHandle(
            handle ->
                handle
                    .select("select " + areOpen("?"), (Object) transactions())
                    .mapTo(Boolean.class)
                    .one())) {
          return true;
        }
        LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
      }
      return false;
    }
  }

  /** SQL that names the session of a row of {@code pg_stat_activity} called {@code other}. */
  public static final String SESSION =
      "coalesce('session ' || other.pid || ' (' || concat_ws(', ', nullif(other.application_name, ''), 'user ' || other.usename) || ')', 'a prepared transaction')";

  /** SQL for whether that session stores the batches of jobs. */
  public static final String IS_WRITER =
      "other.application_name in ('%s', '%s')"
          .formatted(Database.Client.INDEXER.label(), Database.Client.LOAD.label());

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);
  private static final long FIRST_WAIT_MS = 500;
  private static final long LONGEST_WAIT_MS = 16_000;

  /** Autovacuum has no user, and gives way by itself. */
  private static final String HOLDERS =
      """
      select distinct l.virtualtransaction, %s
      from pg_locks l left join pg_stat_activity other on other.pid = l.pid
      where l.granted and l.database = (select oid from pg_database where datname = current_database())
        and (l.pid is null or (l.pid <> pg_backend_pid() and other.usesysid is not null and not %s))
        and (l.relation in (select to_regclass(name) from unnest(?) name)
             or (l.locktype = 'advisory' and l.objsubid = 2 and l.classid = ?::integer::oid and l.objid = hashtext(?)::oid))
      """
          .formatted(SESSION, IS_WRITER);

  private TableLocks() {}

  /** SQL for whether any of some transactions is still open. */
  public static String areOpen(String transactions) {
    return "exists (select from pg_locks where virtualtransaction = any(" + transactions + "))";
  }

  /**
   * Runs, inside a transaction, statements that take exclusive locks.
   *
   * @param purpose as in "alter the category x"
   * @param tables those that it may lock, as SQL
   * @param lockClass with {@code name}, the advisory lock that it may take
   * @throws Held if it must wait for someone else
   */
  public static void take(
      Handle handle,
      String purpose,
      List<String> tables,
      int lockClass,
      String name,
      Runnable step) {
    for (long wait = FIRST_WAIT_MS; ; wait = Math.min(2 * wait, LONGEST_WAIT_MS)) {
      handle.execute("savepoint locking; set local lock_timeout = " + wait);
      try {
        step.run();
        handle.execute("set local lock_timeout = 0; release locking");
        return;
      } catch (JdbiException e) {
        if (!SqlErrors.isLockTimeout(e)) {
          throw e;
        }
      }
      handle.execute("rollback to locking; release locking; select pg_stat_clear_snapshot()");
      List<Map.Entry<String, String>> holders =
          handle
              .select(HOLDERS, tables.toArray(String[]::new), lockClass, name)
              .map((row, context) -> Map.entry(row.getString(1), row.getString(2)))
              .list();
      if (!holders.isEmpty()) {
        throw new Held(
            holders.stream().map(Map.Entry::getKey).toList(),
            Phrases.oneLine(
                "Waiting to "
                    + purpose
                    + ", which is in use by "
                    + holders.stream().map(Map.Entry::getValue).collect(joining(" and "))
                    + "."));
      }
    }
  }
}
