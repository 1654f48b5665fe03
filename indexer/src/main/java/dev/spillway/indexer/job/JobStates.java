package dev.spillway.indexer.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobListed;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.history.Expiry;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/**
 * Moves jobs from state to state from outside their rows. Each change is one statement, so a
 * process that freezes holds no lock. A transaction that is storing the job's rows meanwhile finds
 * the change when it reaches the job's row, and is undone.
 */
public final class JobStates {
  /** SQL about a row called {@code job}. */
  static final String UNFINISHED = "job.state in ('queued', 'running')";

  private static final String CANCEL =
      "state = 'cancelled', finished = now() where (" + UNFINISHED + " or job.state = 'held') and ";
  static final String PARTS = "id in (select unnest(parts) from spillway.job where id = ?)";

  private final Jdbi jdbi;

  public JobStates(Database database) {
    this.jdbi = database.jdbi();
  }

  /** Creates the row of a job that has claimed its place, and that the workers are to run. */
  public static void queue(Handle handle, Ticket job, String source) {
    queue(handle, job, source, false, "");
  }

  static void queue(Handle handle, Ticket job, String source, boolean byLoad, String request) {
    if (handle.execute(
                "insert into spillway.job (id, job_order, source, submitted, by_load, request) values (?, ?, ?, ?, ?, nullif(?, '')) on conflict do nothing",
                job.id(),
                JobOrder.of(handle, job, byLoad),
                source,
                job.submitted(),
                byLoad,
                request)
            == 0
        && isIdTaken(handle, job)) {
      throw Failure.conflict(
          "Kafka has lost the end of its ingest topic, and has given "
              + source
              + " the id of the earlier job "
              + job.id()
              + "\nTry again.");
    }
  }

  /**
   * Ends a job that has only listed its folder or archive, and says whether it did. If the job has
   * been cancelled meanwhile, so are its parts.
   */
  public boolean listed(JobListed listed) {
    Ticket ticket = listed.job().ticket();
    String source = RunningJob.storable(listed.job().source());
    return jdbi.inTransaction(
        handle -> {
          if (isIdTaken(handle, ticket)) {
            return false;
          }
          queue(handle, ticket, source);
          String state =
              handle
                  .createQuery(
                      """
                      update spillway.job
                      set parts = :parts, finished = coalesce(finished, now()), state = case when state = 'queued' then 'done' else state end
                      where id = :id and attempt = :attempt and state in ('queued', 'cancelled') and parts is null returning state
                      """)
                  .bindArray(
                      "parts", String.class, listed.parts().stream().map(Ticket::id).toList())
                  .bind("id", ticket.id())
                  .bind("attempt", ticket.attempt())
                  .mapTo(String.class)
                  .findOne()
                  .orElse("");
          if (state.equals("cancelled")) {
            listed.parts().forEach(part -> queue(handle, part, source));
            handle.execute("update spillway.job set " + CANCEL + PARTS, ticket.id());
          }
          return state.equals("done");
        });
  }

  /** Cancels those of a job's parts that have not ended, and returns how many they were. */
  public int cancelParts(Ticket parent) {
    return cancelWhere(PARTS, parent.id());
  }

  /** Fails a job at once, and says whether it did. What is stored stays. */
  public boolean fail(JobFailed failed) {
    Ticket ticket = failed.job().ticket();
    return jdbi.withHandle(
        handle ->
            handle
                    .createUpdate(
                        """
                        insert into spillway.job as job (id, job_order, attempt, state, source, submitted, finished, error)
                        values (:id, :order, :attempt, 'failed', :source, :submitted, now(), :error)
                        on conflict (id) do update set state = 'failed', finished = now(), error = coalesce(job.error, :error)
                        where %s and job.attempt = :attempt and (:always or job.plan_id is null)
                        """
                            .formatted(UNFINISHED))
                    .bind("id", ticket.id())
                    .bind("order", JobOrder.of(handle, ticket))
                    .bind("attempt", ticket.attempt())
                    .bind("source", RunningJob.storable(failed.job().source()))
                    .bind("submitted", ticket.submitted())
                    .bind("error", RunningJob.storable(failed.why()))
                    .bind("always", failed.evenIfPlanned())
                    .execute()
                == 1);
  }

  /** Adds a warning to a job. */
  public void warn(String id, String text) {
    jdbi.useHandle(
        handle ->
            handle.execute(
                "insert into spillway.job_tally values (?, ?, 1)", id, Findings.WARNING + text));
  }

  /** Cancels an attempt unless it has ended, and says whether it did. Its marks stay. */
  public boolean cancel(Ticket ticket) {
    return cancelWhere("id = ? and attempt = ?", ticket.id(), ticket.attempt()) == 1;
  }

  /**
   * Cancels the earlier jobs of some sources whose load has gone, or that are held, and returns
   * their ids. No source has a line end in it.
   */
  public List<String> cancelOutdated(List<String> sources) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "update spillway.job set "
                        + CANCEL
                        + "id in (select id from spillway.job where %s union all select id from spillway.job where held_version is not null and state = 'held') and source = any(string_to_array(?, E'\\n')) returning id"
                            .formatted(UNFINISHED + " and " + LoadLease.IS_ABANDONED),
                    String.join("\n", sources))
                .mapTo(String.class)
                .list());
  }

  /**
   * Ends a job that no worker has been given. If it is held, whoever lets it through runs it, as a
   * load.
   */
  public static void hold(Handle handle, Ticket job, Hold hold) {
    handle.execute(
        "update spillway.job set state = ?, finished = now(), error = ?, request = coalesce(request, nullif(?, '')), held_version = nullif(?, '') where id = ?",
        (hold.version().isEmpty() ? JobStatus.State.FAILED : JobStatus.State.HELD).label(),
        RunningJob.storable(hold.why()),
        hold.request(),
        hold.version(),
        job.id());
  }

  public void hold(Ticket job, Hold hold) {
    jdbi.useHandle(handle -> hold(handle, job, hold));
  }

  /**
   * Queues a job of a dry run, after all others. It needs no place in Kafka, and takes an epoch
   * that no topic gets.
   */
  public Ticket queueForDryRun(String topicId, long offset, String source) {
    Ticket ticket = new Ticket(topicId, offset, Instant.now(), 0);
    jdbi.useHandle(
        handle -> {
          JobOrder.takeLastEpoch(handle, topicId);
          queue(handle, ticket, source, true, "");
        });
    return ticket;
  }

  /** Ends the jobs that nobody will. A live load takes its lease again soon after an outage. */
  public void endHopeless() {
    cancelWhere(
        "touched < now() - interval '5 minutes' and pg_postmaster_start_time() < now() - interval '1 minute' and "
            + LoadLease.IS_ABANDONED);
    // The delay lets a job of one split end by itself, with all records up to the last reject.
    change(
        "state = 'failed', finished = now() where "
            + UNFINISHED
            + " and not by_load and doomed < now() - interval '5 seconds'");
  }

  /** Lets an attempt go on from its marks, unless it has failed or is done. */
  public boolean reopen(Ticket ticket) {
    return change(
            "state = 'running', finished = null, told = false, touched = now(), may_sync = false, waits_for = null, waiting = null where id = ? and attempt = ? and state in ('running', 'cancelled') and error is null and undone_by is null and not exists (select from spillway.job undo where undo_of = job.id and finished is null) and not pruned and exists (select from spillway.node where node.id = folder_id for key share)",
            ticket.id(),
            ticket.attempt())
        == 1;
  }

  /**
   * Starts a job anew, in its old place in the order. Its nodes stay, and rank below the new
   * attempt's.
   *
   * @return nothing if the job is no longer as it was seen
   */
  public Optional<Ticket> startAnew(JobStatus seen) {
    Ticket old = seen.ticket();
    if (old.attempt() >= RunningJob.LAST_ATTEMPT) {
      throw Failure.input(
          "job " + seen.id() + " has been tried too often\nSubmit its source again.");
    }
    return jdbi.inTransaction(
        handle -> {
          forgetIfUndone(handle, seen);
          return handle
              .select(
                  """
                    with anew as (
                      update spillway.job
                      set attempt = attempt + 1, by_load = by_load or state = 'held', state = 'queued', finished = null, error = null, replaced = false, told = false, deferred = false, admitted = false, feed_change = null, after_job = null, parts = null,
                          may_sync = false, waits_for = null, waiting = null,
                        records = 0, created = 0, updated = 0, unchanged = 0, superseded = 0, deleted = 0, rejected = 0,
                        plan_id = null, announced = false, splits = null, closed_marks = 0, touched = now(), doomed = null,
                        resent = case when state = 'running' then resent else 0 end
                      where id = ? and attempt = ? and state = ? and not pruned
                      returning id, attempt),
                    rejects as (delete from spillway.reject where job_id in (select id from anew)),
                    tally as (delete from spillway.job_tally where job_id in (select id from anew))
                    select attempt from anew
                    """,
                  old.id(),
                  old.attempt(),
                  seen.state().label())
              .mapTo(Integer.class)
              .findOne()
              .map(attempt -> new Ticket(old.topicId(), old.offset(), old.submitted(), attempt));
        });
  }

  /**
   * Notes that a job is sent again, and returns how often it has been since it last came further.
   */
  public int resending(Ticket ticket) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "update spillway.job set resent = resent + 1, touched = now() where id = ? returning resent",
                    ticket.id())
                .mapTo(Integer.class)
                .one());
  }

  /** What an undone job has changed is back as it was, so its next attempt starts a new history. */
  private static void forgetIfUndone(Handle handle, JobStatus job) {
    handle.execute("select from spillway.job where id = ? for no key update", job.id());
    handle
        .select("select id from spillway.job where undo_of = ? and finished is null", job.id())
        .mapTo(String.class)
        .findFirst()
        .ifPresent(
            undo -> {
              throw Failure.conflict(
                  "job "
                      + undo
                      + " is undoing job "
                      + job.id()
                      + "\nFinish that first, with "
                      + Phrases.command("jobs undo " + job.id())
                      + ", or cancel it.");
            });
    Expiry.delete(
        handle,
        handle
            .select(
                "update spillway.job set undone_by = null, has_history = false, history_gap = null where id = ? and attempt = ? and state = ? and not pruned and undone_by is not null returning job_order",
                job.id(),
                job.ticket().attempt(),
                job.state().label())
            .mapTo(Long.class)
            .list());
  }

  /** Whether an earlier job has the id of a request. */
  private static boolean isIdTaken(Handle handle, Ticket request) {
    return Jobs.find(handle, request.id())
        .filter(job -> Ticket.isLaterRequest(request.submitted(), job.ticket().submitted()))
        .isPresent();
  }

  private int cancelWhere(String condition, Object... values) {
    return change(CANCEL + condition, values);
  }

  private int change(String setAndWhere, Object... values) {
    return jdbi.withHandle(
        handle -> handle.execute("update spillway.job set " + setAndWhere, values));
  }
}
