package dev.spillway.indexer.job;

import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Sql;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/**
 * Makes an ordered job wait for the earlier jobs on its collections. Its rows cannot wait in the
 * topic, where they would hold those jobs up, so they are dropped, and sent again when its turn has
 * come.
 */
public final class JobTurns {
  /**
   * The jobs ahead of the row {@code own}. One that is not planned yet may be on any collection.
   */
  private static final String AHEAD =
      """
      select job.id from spillway.job
      where job.job_order < own.job_order and %s and (job.collections && %%s) is not false and not (%s)
      """
          .formatted(JobStates.UNFINISHED, LoadLease.IS_ABANDONED);

  /** Earlier requests that have no row yet count too. */
  private static final String MUST_WAIT =
      "(exists (" + AHEAD + ") or " + JobOrder.isBeyondRegistered("own") + ")";

  private final Database database;

  public JobTurns(Database database) {
    this.database = database;
  }

  /** Says whether a worker's job that has stored nothing must wait, and notes it if so. */
  public static boolean defer(Sql sql, String job, List<String> collections) throws SQLException {
    return sql.update(
            "update spillway.job own set deferred = true where id = ? and not by_load and records = 0 and (deferred or "
                + MUST_WAIT.formatted("coalesce(own.collections, ?)")
                + ")",
            job,
            collections.toArray(String[]::new))
        == 1;
  }

  /** Ends the wait of the jobs that have nothing ahead of them any more, and returns them. */
  public List<String> whoseTurnHasCome() {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select(
                        "update spillway.job own set deferred = false, touched = now() where state = 'running' and deferred and announced and not "
                            + MUST_WAIT.formatted("own.collections")
                            + " returning id")
                    .mapTo(String.class)
                    .list());
  }

  /**
   * The first job that a load must wait for.
   *
   * @param served whether anything is running that would end a job of the workers
   */
  public Optional<String> aheadOfLoad(String job, List<String> collections, boolean served) {
    return database.read(
        sql ->
            sql.first(
                "select ahead.id from spillway.job own, lateral ("
                    + AHEAD.formatted("?")
                    + " and (job.by_load or ?) order by job.job_order limit 1) ahead where own.id = ?",
                row -> row.getString(1),
                collections.toArray(String[]::new),
                served,
                job));
  }
}
