package dev.spillway.indexer.schedule;

import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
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

  /**
   * The jobs for some version of a schedule's files.
   *
   * @param first the id of the earliest; empty if there is none
   * @param flawless whether each has loaded all of its file
   */
  public record Generation(String first, boolean flawless) {}

  private static final int SCHEDULE_LOCKS = 0x5350_0003;

  private final Handle handle;
  private final String schedule;

  public TakenFiles(Database database, String schedule) {
    this.handle = database.jdbi().open();
    this.schedule = schedule;
  }

  /** Takes the lock unless another run has it. It ends with the process, however that ends. */
  public boolean tryLock() {
    return handle
        .select("select pg_try_advisory_lock(?, hashtext(?))", SCHEDULE_LOCKS, schedule)
        .mapTo(Boolean.class)
        .one();
  }

  /** By location. The state of a job with parts is the worst of theirs. */
  public Map<String, Taken> all() {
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
   * dies, since an indexer sends for one that is queued and has no task.
   */
  public void take(String location, String version, Ticket job, String source) {
    handle.useTransaction(
        both -> {
          JobStates.queue(both, job, source);
          note(location, version, job.id());
        });
  }

  /** Notes that all members of an archive have been dealt with. */
  public void finish(String archive, String version) {
    note(archive, version, null);
  }

  /** A version for all files together, which is new whenever their listing is not the last one. */
  public String versionOfAll(String listing) {
    return handle
        .select(
            "update spillway.schedule set generation = generation + (listing <> ?)::integer, listing = ? where name = ? returning 'all ' || generation",
            listing,
            listing,
            schedule)
        .mapTo(String.class)
        .one();
  }

  /** The jobs for that version, but for the one of a location. */
  public Generation generation(String version, String without) {
    return handle
        .select(
            """
            select coalesce((array_agg(id order by job_order))[1], ''), coalesce(bool_and(state = 'done' and rejected = 0 and parts is null), true)
            from spillway.schedule_file join spillway.job on job.id = job_id where schedule = ? and version = ? and location <> ?
            """,
            schedule,
            version,
            without)
        .map((row, context) -> new Generation(row.getString(1), row.getBoolean(2)))
        .one();
  }

  @Override
  public void close() {
    try (handle) {
      handle.execute("select pg_advisory_unlock_all()");
    } catch (JdbiException lost) {
      // The lock has gone with its connection.
    }
  }

  private void note(String location, String version, @Nullable String job) {
    handle
        .createUpdate(
            "insert into spillway.schedule_file values (:schedule, :location, :version, :job) on conflict (schedule, location) do update set version = :version, job_id = :job")
        .bind("schedule", schedule)
        .bind("location", location)
        .bind("version", version)
        .bind("job", job)
        .execute();
  }
}
