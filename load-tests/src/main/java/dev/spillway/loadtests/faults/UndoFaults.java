package dev.spillway.loadtests.faults;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.database.Database;
import dev.spillway.loadtests.report.Say;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Loads a wrong file, and kills whoever is undoing that: twice its process, and then the database.
 * A trigger holds each try up in the middle, when it has deleted the new nodes and brings back the
 * old.
 */
final class UndoFaults {
  private static final String TRIGGER =
      """
      create table passing (pid integer);
      create function hold_undo() returns trigger language plpgsql as $$ begin
        while not exists (select from passing where pid in (0, pg_backend_pid())) loop perform pg_sleep(0.05); end loop;
        return null;
      end $$;
      create trigger hold_undo after insert on spillway.node for each statement execute function hold_undo()
      """;
  private static final String HELD_UP =
      "select pid || ' ' || application_name from pg_stat_activity where wait_event = 'PgSleep' and pid not in (table passing)";

  /** With the ids and the times, and without the stamps, which an unchanged record may set. */
  private static final String ROWS =
      """
      select count(*) || ' nodes ' || md5(string_agg(md5((to_jsonb(n) - '{job_order,job_offset,line}'::text[] || coalesce(to_jsonb(p), '{}'))::text), '' order by n.id))
        || ' with ' || (select sum(children) from spillway.child_count) || ' children'
      from spillway.node n full join category.product p on p.node_id = n.id
      """;

  private final Cluster cluster;

  UndoFaults(Cluster cluster) {
    this.cluster = cluster;
  }

  /** Sums up all nodes and products. */
  String rows() throws IOException, SQLException {
    return sql(ROWS);
  }

  /** Returns when the file has been loaded and undone. */
  void run(Path wrong, String mapping) throws IOException, InterruptedException, SQLException {
    cluster.run(Cluster.NAME, "load", wrong.toString(), "--mapping", mapping, "--sync", "--force");
    String job =
        sql(
            "select id from spillway.job where least(created, updated, deleted) > 0 and source like '%"
                + wrong.getFileName()
                + "'");
    sql(TRIGGER);
    Member command = cluster.start(Cluster.NAME, "jobs", "undo", job);
    try {
      for (int kill = 0; kill < 2; kill++) {
        String[] session = awaitTry();
        List<Member> victims =
            session[1].equals(Database.Client.LOAD.label()) ? List.of(command) : cluster.indexers;
        Say.line("in the undo: kill %s", victims);
        victims.forEach(Member::kill);
        sql("insert into passing values (" + session[0] + ")");
        for (Member victim : victims.equals(cluster.indexers) ? victims : List.<Member>of()) {
          victim.start();
        }
      }
      awaitTry();
      Say.line("in the undo: kill the database");
      cluster.database.kill();
      cluster.database.process.start();
      Wait.until("the database", () -> sql("insert into passing values (0)").isEmpty());
      Wait.until(
          "the undo to end",
          () ->
              !sql("select id from spillway.job where undo_of is not null and finished is not null")
                  .isEmpty());
    } finally {
      command.kill();
    }
  }

  /** Returns the id of the session that is held up, and the name of its client. */
  private String[] awaitTry() throws IOException, InterruptedException {
    AtomicReference<String> session = new AtomicReference<>("");
    Wait.until(
        "the undo to be under way",
        () -> {
          session.set(sql(HELD_UP));
          return !"".equals(session.get());
        });
    return requireNonNull(session.get()).split(" ", 2);
  }

  private String sql(String sql) throws IOException, SQLException {
    return cluster.database.sql(Cluster.NAME, sql);
  }
}
