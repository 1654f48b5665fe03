package dev.spillway.loadtests.faults;

import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Keeps the load from running away from the faults while a process starts again: a trigger holds up
 * each transaction once the stored records are past a mark.
 */
final class Gate {
  private static final String TRIGGER =
      """
      create table gate as select 0::bigint as open_to;
      create function hold() returns trigger language plpgsql as $$ begin
        while (select sum(records) from spillway.job) > (select open_to from gate) loop perform pg_sleep(0.05); end loop;
        return null;
      end $$;
      create trigger hold after insert on spillway.node for each statement execute function hold();
      create trigger hold after insert on spillway.mention for each statement execute function hold()
      """;
  private static final String RECORDS = "select coalesce(sum(records), 0) from spillway.job";
  private static final String ENDED =
      "select string_agg(concat_ws(': ', state, error), '; ') from spillway.job having count(finished) = "
          + FaultRun.JOBS
          + " or count(error) > 0";

  private final Postgres database;

  Gate(Postgres database) throws IOException, SQLException {
    this.database = database;
    sql(TRIGGER);
  }

  void openTo(long records) throws IOException, InterruptedException {
    Wait.until("the database", () -> sql(opening(String.valueOf(records))).isEmpty());
  }

  /** Lets the transactions pass that are held up now. */
  void nudge() throws IOException, SQLException {
    sql(opening("(" + RECORDS + ")"));
  }

  /** Returns when the load has shown that it gets on. */
  void awaitProgress() throws IOException, InterruptedException {
    long before = stored();
    openTo(before);
    awaitMore(before);
  }

  long stored() throws IOException, InterruptedException {
    return awaitMore(-1);
  }

  /** Waits until more than so many records are stored, and returns how many. */
  long awaitMore(long than) throws IOException, InterruptedException {
    AtomicLong stored = new AtomicLong();
    Wait.until(
        "more than " + than + " records",
        () -> {
          String ended = sql(ENDED);
          if (!ended.isEmpty()) {
            throw new IllegalStateException("the jobs ended before the faults did: " + ended);
          }
          stored.set(Long.parseLong(sql(RECORDS)));
          return stored.get() > than;
        });
    return stored.get();
  }

  private static String opening(String records) {
    return "update gate set open_to = greatest(open_to, " + records + ")";
  }

  private String sql(String sql) throws IOException, SQLException {
    return database.sql(Cluster.NAME, sql);
  }
}
