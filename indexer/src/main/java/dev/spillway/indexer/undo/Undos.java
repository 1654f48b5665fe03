package dev.spillway.indexer.undo;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.RunningJob;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jdbi.v3.core.Handle;

/**
 * Queues and runs the jobs that undo others. All that such a job needs is in its row, and it is one
 * transaction. So any process with the database can run it, and a crash leaves nothing half done.
 */
public final class Undos {
  private static final String UNFINISHED = "undo_of is not null and state in ('queued', 'running')";
  private static final String DUE = "undo_on_failure and state in ('failed', 'cancelled')";

  private record Queued(long order, String target, Manner manner) {}

  private final Database database;
  private final Supplier<Ticket> places;

  /** Takes what gives each new job its place in the order. */
  public Undos(Database database, Supplier<Ticket> places) {
    this.database = database;
    this.places = places;
  }

  /**
   * Sorts some jobs, the newest first, with the parts of a folder or archive in its place.
   *
   * @throws Failure if any of them cannot be undone
   */
  public List<String> inOrder(List<String> jobs) {
    return database.write(
        handle -> {
          List<String> all =
              handle
                  .select(
                      """
          with recursive named as (
            select id, job_order, parts from spillway.job where id = any(?)
            union select part.id, part.job_order, part.parts from named join spillway.job part on part.id = any(named.parts) where part.undone_by is null)
          select id from named where parts is null order by job_order desc
          """,
                      (Object) jobs.toArray(String[]::new))
                  .mapTo(String.class)
                  .list();
          all.forEach(job -> Target.hold(handle, job));
          return all;
        });
  }

  /**
   * Returns the id of the job that is to undo one, which may have been queued before.
   *
   * @throws Failure if the job cannot be undone, whatever its nodes are like
   */
  public String queue(String job, Manner manner) {
    return database.write(
        handle -> {
          AdvisoryLock.UNDO.hold(handle, "of " + job, true);
          Optional<String> earlier = unfinishedOf(handle, job);
          if (earlier.isPresent()) {
            return earlier.get();
          }
          Target.hold(handle, job);
          return insert(handle, job, manner);
        });
  }

  /**
   * Queues the undo that a job has asked for in case it fails, if it has, and returns that if it is
   * unfinished.
   */
  public Optional<String> queueIfDue(String job) {
    return database.write(
        handle -> {
          AdvisoryLock.UNDO.hold(handle, "of " + job, true);
          boolean due =
              !handle
                  .select("select id from spillway.job where id = ? and " + DUE, job)
                  .mapTo(String.class)
                  .list()
                  .isEmpty();
          return unfinishedOf(handle, job)
              .or(() -> due ? Optional.of(insert(handle, job, Manner.LEAVE)) : Optional.empty());
        });
  }

  /** The jobs that {@link #queueIfDue} would queue an undo for, the newest first. */
  public List<String> due() {
    return ids(DUE + " order by job_order desc");
  }

  public List<String> unfinished() {
    return ids(UNFINISHED + " order by job_order");
  }

  /**
   * Returns when the undo has ended, here or in another process, and says whether that was here.
   *
   * @throws Failure if the database is away; the job can then be run again
   */
  public boolean run(String id) {
    database.write(
        handle ->
            handle.execute(
                "update spillway.job set state = 'running', touched = now() where id = ? and state = 'queued' and undo_of is not null",
                id));
    try {
      return database.write(handle -> run(handle, id));
    } catch (RunningJob.HasEnded cancelled) {
      return false;
    } catch (Failure e) {
      if (e.blame() == Failure.Blame.AWAY) {
        throw e;
      }
      return database.write(
          handle ->
              handle.execute(
                      "update spillway.job set state = 'failed', finished = now(), error = ? where id = ? and "
                          + UNFINISHED,
                      e.getMessage(),
                      id)
                  == 1);
    }
  }

  private String insert(Handle handle, String job, Manner manner) {
    Ticket ticket = places.get();
    JobStates.queue(handle, ticket, "undo of job " + job);
    handle.execute(
        """
        update spillway.job own
        set undo_of = job.id, undo_manner = ?, collections = coalesce(job.collections, '{}'), folder_id = job.folder_id, history_depth = job.history_depth, may_sync = false
        from spillway.job where own.id = ? and job.id = ?;
        update spillway.job set undo_on_failure = false where id = ?
        """,
        manner.name(),
        ticket.id(),
        job,
        job);
    return ticket.id();
  }

  private static boolean run(Handle handle, String id) {
    AdvisoryLock.UNDO.hold(handle, id, true);
    Optional<Queued> queued =
        handle
            .select(
                "select job_order, undo_of, undo_manner from spillway.job where id = ? and "
                    + UNFINISHED,
                id)
            .map(
                (row, context) ->
                    new Queued(row.getLong(1), row.getString(2), Manner.valueOf(row.getString(3))))
            .findOne();
    if (queued.isEmpty()) {
      return false;
    }
    Callbacks callbacks = Callbacks.installed();
    Transactions.useIndexes(handle);
    handle.execute(Touches.own(callbacks.areNone()) + "; set constraints all deferred");
    Target target = Target.hold(handle, queued.get().target());
    Plan plan = new Plan(handle, target);
    List<String> warnings =
        new LaterChanges(handle, target, plan).settle(queued.get().manner(), queued.get().order());
    History history = new History(handle, queued.get().order(), History.Mode.VALUES);
    new Restoration(handle, target, plan, history, callbacks).run();
    history.close();
    warnings.forEach(
        warning ->
            handle.execute(
                "insert into spillway.job_tally values (?, ?, 1)", id, Findings.WARNING + warning));
    end(handle, id);
    noteUndone(handle, target.id(), id);
    return true;
  }

  /** As in a load, documents and groups count only if there is nothing else. */
  private static void end(Handle handle, String id) {
    if (handle.execute(
            """
        update spillway.job own set state = 'done', finished = clock_timestamp(), (records, created, updated, deleted) = (
          select count(*), count(*) filter (where change = 'deleted'), count(*) filter (where change = 'updated'), count(*) filter (where change = 'created')
          from pg_temp.undoing where not is_group or cardinality(own.collections) = 1)
        where id = ? and state = 'running'
        """,
            id)
        == 0) {
      throw new RunningJob.HasEnded();
    }
  }

  /**
   * If the job is an undo itself, the one that it has undone counts again, and so on down the line.
   */
  private static void noteUndone(Handle handle, String job, String undo) {
    handle.execute(
        """
        with recursive line (id, undo_of, above, undone) as (
          select id, undo_of, ?::text, true from spillway.job where id = ?
          union all select job.id, job.undo_of, line.id, not line.undone from line join spillway.job on job.id = line.undo_of)
        update spillway.job set undone_by = case when undone then above end from line where job.id = line.id;
        update spillway.job set replaced = false, mended_by = null where state in ('failed', 'cancelled') and mended_by = ?
        """,
        undo,
        job,
        job);
  }

  private static Optional<String> unfinishedOf(Handle handle, String job) {
    return handle
        .select("select id from spillway.job where undo_of = ? and " + UNFINISHED, job)
        .mapTo(String.class)
        .findFirst();
  }

  private List<String> ids(String condition) {
    return database.read(
        handle ->
            handle
                .select("select id from spillway.job where " + condition)
                .mapTo(String.class)
                .list());
  }
}
