package dev.spillway.indexer.job;

import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.TableLocks;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Makes a job wait: an ordered one for the earlier jobs on its collections, and any for someone
 * else's transaction on a table that it must alter. Its rows cannot wait in the topic, where they
 * would hold other jobs up, so they are dropped, and sent again when its turn has come.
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

  private static final String RELEASE =
      "update spillway.job set waits_for = null, waiting = null, touched = now() where waits_for is not null and not "
          + TableLocks.areOpen("waits_for");

  private final Database database;

  public JobTurns(Database database) {
    this.database = database;
  }

  /** Says whether a worker's job that has stored nothing must wait, and notes it if so. */
  public static boolean defer(Handle handle, String job, List<String> collections) {
    return handle.execute(
            "update spillway.job own set deferred = true where id = ? and not by_load and records = 0 and (deferred or "
                + MUST_WAIT.formatted("coalesce(own.collections, ?)")
                + ")",
            job,
            collections.toArray(String[]::new))
        == 1;
  }

  /**
   * Makes a job wait until some transactions have ended, and says whether it was not waiting
   * already.
   */
  public boolean holdBack(Ticket job, TableLocks.Held held) {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                        .createUpdate(
                            "update spillway.job set waits_for = :transactions, waiting = :words where id = :id and attempt = :attempt and waits_for is null and "
                                + JobStates.UNFINISHED)
                        .bindArray("transactions", String.class, List.of(held.transactions()))
                        .bind("words", held.getMessage())
                        .bind("id", job.id())
                        .bind("attempt", job.attempt())
                        .execute()
                    == 1);
  }

  /** Ends that wait of a load's job, if those transactions have ended. */
  public void releaseLoad(String job) {
    database.jdbi().useHandle(handle -> handle.execute(RELEASE + " and id = ?", job));
  }

  /**
   * Ends the wait of the workers' jobs that have nothing ahead of them any more, and returns those
   * that must be sent again.
   */
  public List<String> whoseTurnHasCome() {
    return database
        .jdbi()
        .withHandle(
            handle ->
                Stream.of(
                        "update spillway.job own set deferred = false, touched = now() where state = 'running' and deferred and feed is null and announced and not "
                            + MUST_WAIT.formatted("own.collections")
                            + " returning id",
                        "with released as ("
                            + RELEASE
                            + " and not by_load returning id, announced, state, deferred) select id from released where announced and state = 'running' and not deferred")
                    .flatMap(query -> handle.select(query).mapTo(String.class).list().stream())
                    .distinct()
                    .toList());
  }

  /** Whether any request waits for the end of the job that it names. */
  public boolean areAnyInLine() {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select("select exists (select from spillway.job where after_job is not null)")
                    .mapTo(boolean.class)
                    .one());
  }

  /**
   * Ends the wait of those for which that end has come, and returns the ones that must be started.
   * The job of an event that has come before waits for that earlier job, and then loads nothing
   * unless that fell short. It could otherwise put an old file's values over those of a newer one.
   * It does not wait for that job's parts, which are later in the order and so may be waiting for
   * it.
   */
  public List<String> nextInLine() {
    return database
        .jdbi()
        .withHandle(
            handle ->
                handle
                    .select(
                        """
                      with due as (
                        select id, (select id from spillway.job earlier where event = own.event and job_order < own.job_order and repeats is null
                                      and not exists (select from spillway.job where id = any(earlier.parts || earlier.id) and state in ('failed', 'cancelled'))
                                      order by job_order limit 1) as first
                        from spillway.job own where after_job is not null and not exists (
                          select from spillway.job where id = own.after_job and job_order < own.job_order and not by_load and %1$s
                          union all select from spillway.job where event = own.event and job_order < own.job_order and %1$s)),
                      released as (
                        update spillway.job set after_job = null, touched = now(), repeats = first,
                          state = case when state = 'queued' and first is not null then 'done' else state end,
                          finished = case when state = 'queued' and first is not null then now() else finished end
                        from due where job.id = due.id and after_job is not null
                        returning job.id, job_order, state, first),
                      told as (
                        insert into spillway.job_tally
                        select id, ? || 'this event has come before, as job ' || first || ', so nothing is loaded again', 1
                        from released where first is not null)
                      select id from released where state = 'queued' order by job_order
                      """
                            .formatted(JobStates.UNFINISHED),
                        Findings.WARNING)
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
        handle ->
            handle
                .select(
                    "select ahead.id from spillway.job own, lateral ("
                        + AHEAD.formatted("?")
                        + " and (job.by_load or ?) order by job.job_order limit 1) ahead where own.id = ?",
                    collections.toArray(String[]::new),
                    served,
                    job)
                .mapTo(String.class)
                .findFirst());
  }
}
