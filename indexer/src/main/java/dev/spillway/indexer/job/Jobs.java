package dev.spillway.indexer.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Reject;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jdbi.v3.core.Jdbi;

/** Answers questions about jobs, and ends those that cannot go on. */
public final class Jobs {
  private final Jdbi jdbi;

  public Jobs(Database database) {
    this.jdbi = database.jdbi();
  }

  public Optional<JobStatus> find(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select id, state, error, records, created, updated, unchanged, superseded, deleted, rejected from spillway.job where id = ?",
                    id)
                .map((row, context) -> JobStatus.read(row))
                .findOne());
  }

  /** What the job's planner and workers counted besides records. */
  public Findings findings(String id) {
    Map<String, Long> tally = new TreeMap<>();
    jdbi.useHandle(
        handle ->
            handle
                .select(
                    "select name, sum(count) from spillway.job_tally where job_id = ? group by name",
                    id)
                .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
                .forEach(entry -> tally.put(entry.getKey(), entry.getValue())));
    return new Findings(null, tally);
  }

  /** The job's first rejects in document order, without their XML. */
  public List<Reject> firstRejects(String id, int most) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select job_offset, line, col, message, excerpt from spillway.reject where job_id = ? order by job_offset limit ?",
                    id,
                    most)
                .map(
                    (row, context) ->
                        new Reject(
                            0,
                            row.getLong(1),
                            row.getLong(2),
                            row.getLong(3),
                            row.getString(4),
                            row.getString(5),
                            Bytes.EMPTY,
                            Bytes.EMPTY))
                .list());
  }

  /** Finds a job by an id that a user has given. */
  public StoredJob require(String id) {
    return jdbi.withHandle(
            handle ->
                handle
                    .select(
                        "select source, coalesce(mapping, ''), coalesce(content_hash, ''), coalesce(replay_of, id) from spillway.job where id = ?",
                        id)
                    .map(
                        (row, context) ->
                            new StoredJob(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3),
                                row.getString(4)))
                    .findOne())
        .orElseThrow(
            () ->
                Failure.input(
                    "there is no job "
                        + Phrases.quote(id)
                        + "\nThe table spillway.job lists them."));
  }

  /** Is shown rejects. */
  @FunctionalInterface
  public interface RejectVisitor {
    void visit(Reject reject) throws IOException;
  }

  /** Streams all of a job's rejects in document order. */
  public void forEachReject(String id, RejectVisitor visitor) throws IOException {
    jdbi.useTransaction(
        handle -> {
          for (Reject reject :
              handle
                  .select(
                      "select job_offset, line, col, message, excerpt, coalesce(xml, ''), coalesce(context, '') from spillway.reject where job_id = ? order by job_offset",
                      id)
                  .setFetchSize(20)
                  .map(
                      (row, context) ->
                          new Reject(
                              0,
                              row.getLong(1),
                              row.getLong(2),
                              row.getLong(3),
                              row.getString(4),
                              row.getString(5),
                              Bytes.of(row.getBytes(6)),
                              Bytes.of(row.getBytes(7))))) {
            visitor.visit(reject);
          }
        });
  }

  /**
   * Fails a job at once, unless it has ended. What is stored stays, and later messages are dropped.
   */
  public void fail(JobRef job, String error) {
    jdbi.useTransaction(
        handle -> RunningJob.open(handle, job).ifPresent(running -> running.end(error)));
  }
}
