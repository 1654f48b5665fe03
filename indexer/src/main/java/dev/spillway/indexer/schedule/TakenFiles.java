package dev.spillway.indexer.schedule;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Loop;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Hold;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * The files that a schedule has taken. It holds the schedule's lock, and writes on the same
 * connection, so a run that has lost the lock can take no more.
 */
public final class TakenFiles implements AutoCloseable {
  /**
   * The last that was taken of a location.
   *
   * @param job null for an archive, whose members have the jobs
   * @param state that job's, or done
   */
  public record Taken(String version, @Nullable String job, JobStatus.State state) {}

  private static final String PATIENCE = "set idle_session_timeout = '15s'";
  private static final Duration BETWEEN_SIGNS = Duration.ofSeconds(3);

  private final Handle handle;
  private final String schedule;
  private final Loop signsOfLife;
  private long run;

  /**
   * Has PostgreSQL end the session, and so free the lock, of a process that freezes or is cut off.
   */
  public TakenFiles(Database database, String schedule) {
    this.handle = database.jdbi().open();
    this.schedule = schedule;
    this.signsOfLife = new Loop("schedule", BETWEEN_SIGNS, () -> execute(PATIENCE)).start();
  }

  /**
   * Takes the lock and notes the start of a run, unless another has the lock. A run that never
   * ended is gone on with.
   */
  public synchronized boolean begin() {
    execute(PATIENCE);
    if (!handle
        .select(
            "select pg_try_advisory_lock(?, hashtext(?))", AdvisoryLock.SCHEDULE.number(), schedule)
        .mapTo(Boolean.class)
        .one()) {
      return false;
    }
    run =
        handle
            .createQuery(
                """
                with unended as (select id from spillway.schedule_run where schedule = :name and state = 'running'),
                fresh as (
                  insert into spillway.schedule_run (schedule)
                  select name from spillway.schedule where name = :name and not exists (table unended) returning id)
                select coalesce(max(id), 0) from (table unended union all table fresh) runs
                """)
            .bind("name", schedule)
            .mapTo(Long.class)
            .one();
    return true;
  }

  /** The run that {@link #begin} has noted. */
  public synchronized long run() {
    return run;
  }

  /** By location. The state of a job with parts is the worst of theirs. */
  public synchronized Map<String, Taken> all() {
    return handle
        .select(
            """
            select location, version, job_id,
                   case when job_id is null then 'done'
                        when parts is null then coalesce(state, 'failed')
                        else (select case when count(*) filter (where part.state = 'done') = cardinality(job.parts) then 'done'
                                          when count(part.finished) = cardinality(job.parts) then 'failed' else 'running' end
                              from spillway.job part where part.id = any(job.parts)) end
            from spillway.schedule_file left join spillway.job on job.id = job_id where schedule = ?
            """,
            schedule)
        .map(
            (row, context) ->
                Map.entry(
                    row.getString(1),
                    new Taken(
                        row.getString(2),
                        row.getString(3),
                        JobStatus.State.valueOf(row.getString(4).toUpperCase(Locale.ROOT)))))
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /**
   * Gives a file its job, and that job its row, in one step. From then on the job is run whoever
   * dies, since an indexer sends for one that is queued and has no task. A held job for an earlier
   * version of the file is cancelled.
   *
   * @param hold null unless the job is held, and so is not run
   */
  public synchronized void take(
      String location, String version, Ticket job, String source, @Nullable Hold hold) {
    handle.useTransaction(
        both -> {
          both.execute(
              "update spillway.job set state = 'cancelled' where state = 'held' and id = (select job_id from spillway.schedule_file where schedule = ? and location = ?)",
              schedule,
              location);
          JobStates.queue(both, job, source);
          if (hold != null) {
            JobStates.hold(both, job, hold);
          }
          note(location, version, job.id());
        });
  }

  /** Counts a job that an earlier run has taken as this one's. */
  public void adopt(String location, String version, String job) {
    note(location, version, job);
  }

  /** Notes that all members of an archive have been dealt with. */
  public void finish(String archive, String version) {
    note(archive, version, null);
  }

  /** A version for all files together, which is new whenever their listing is not the last one. */
  public synchronized String versionOfAll(String listing) {
    return handle
        .select(
            "update spillway.schedule set generation = generation + (listing <> ?)::integer, listing = ? where name = ? returning 'all ' || generation",
            listing,
            listing,
            schedule)
        .mapTo(String.class)
        .findOne()
        .orElseThrow(this::removed);
  }

  /** The jobs for that version, but for the one of a location. */
  public synchronized List<String> jobsFor(String version, String without) {
    return handle
        .select(
            "select job_id from spillway.schedule_file where schedule = ? and version = ? and location <> ? and job_id is not null",
            schedule,
            version,
            without)
        .mapTo(String.class)
        .list();
  }

  @Override
  public void close() {
    signsOfLife.close();
    try (handle) {
      execute("select pg_advisory_unlock_all()");
      execute("set idle_session_timeout = 0");
    } catch (JdbiException lost) {
      // The lock has gone with its connection.
    }
  }

  /**
   * A run's row goes with its schedule, so a run cannot write for another schedule of the same
   * name.
   */
  private synchronized void note(String location, String version, @Nullable String job) {
    int noted =
        handle
            .createUpdate(
                """
                insert into spillway.schedule_file (schedule, location, version, job_id, run)
                select schedule, :location, :version, :job, id from spillway.schedule_run where id = :run
                on conflict (schedule, location) do update set version = :version, job_id = :job, run = :run
                """)
            .bind("run", run)
            .bind("location", location)
            .bind("version", version)
            .bind("job", job)
            .execute();
    if (noted == 0) {
      throw removed();
    }
  }

  private Failure removed() {
    return Failure.input("the schedule " + schedule + " has been removed");
  }

  private synchronized void execute(String sql) {
    handle.execute(sql);
  }
}
