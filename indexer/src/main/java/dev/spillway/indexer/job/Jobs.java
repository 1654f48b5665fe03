package dev.spillway.indexer.job;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Reject;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.result.ResultIterable;

/** Answers questions about jobs. */
public final class Jobs {
  /** Is shown rejects. */
  @FunctionalInterface
  public interface RejectVisitor {
    void visit(Reject reject) throws IOException;
  }

  private final Jdbi jdbi;

  public Jobs(Database database) {
    this.jdbi = database.jdbi();
  }

  public Optional<JobStatus> find(String id) {
    return jdbi.withHandle(handle -> find(handle, id));
  }

  public static Optional<JobStatus> find(Handle handle, String id) {
    return handle
        .select(JobStatus.SELECT + "where id = ?", RunningJob.storable(id))
        .map((row, context) -> JobStatus.read(row))
        .findOne();
  }

  /** Finds a job by an id that a user has given. */
  public JobStatus require(String id) {
    return find(id)
        .orElseThrow(
            () ->
                Failure.input(
                    "there is no job " + Phrases.quote(id) + "\nspillway jobs list shows them."));
  }

  /** The newest jobs in some states, the oldest of them first. */
  public List<JobStatus> newest(Set<JobStatus.State> states, long most) {
    List<JobStatus> jobs =
        new ArrayList<>(
            select(
                "where state = any(string_to_array(?, ' ')) order by job_order desc limit ?",
                states.stream().map(JobStatus.State::label).collect(joining(" ")),
                most));
    Collections.reverse(jobs);
    return jobs;
  }

  /** The oldest of the workers' unfinished jobs of which nothing has been heard for some time. */
  public List<JobStatus> silentFor(Duration time) {
    return select(
        "where "
            + JobStates.UNFINISHED
            + " and not by_load and not deferred and touched < now() - ? * interval '1 ms' order by job_order limit 1000",
        time.toMillis());
  }

  public long countUnfinished() {
    return jdbi.withHandle(
        handle ->
            handle
                .select("select count(*) from spillway.job where " + JobStates.UNFINISHED)
                .mapTo(Long.class)
                .one());
  }

  /** Those of some jobs that have not ended, or have no row. */
  public Set<String> unfinished(Collection<String> ids) {
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    "select wanted from unnest(:ids) wanted where not exists (select from spillway.job where id = wanted and finished is not null)")
                .bindArray("ids", String.class, List.copyOf(ids))
                .mapTo(String.class)
                .set());
  }

  /** The jobs that load what is in a job's folder or archive; none for any other job. */
  public List<String> parts(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select("select unnest(parts) from spillway.job where id = ?", id)
                .mapTo(String.class)
                .list());
  }

  /** When each of some sources was last submitted to the workers, as far back as jobs are kept. */
  public Map<String, Instant> lastSubmitted(List<String> sources) {
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    "select source, max(submitted) from spillway.job where not pruned and not by_load and source = any(:sources) group by source")
                .bindArray("sources", String.class, sources)
                .map(
                    (row, context) ->
                        Map.entry(
                            row.getString(1), row.getObject(2, OffsetDateTime.class).toInstant()))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  public StoredJob stored(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select coalesce(plan, ''), announced, coalesce(request, ''), coalesce(content_hash, ''), coalesce(replay_of, ''), pruned from spillway.job where id = ?",
                    id)
                .map(
                    (row, context) ->
                        new StoredJob(
                            Bytes.of(row.getBytes(1)),
                            row.getBoolean(2),
                            row.getString(3),
                            row.getString(4),
                            row.getString(5),
                            row.getBoolean(6)))
                .one());
  }

  /** How much of an attempt is stored. */
  public StoredSplits storedSplits(Ticket ticket) {
    return jdbi.withHandle(handle -> Marks.storedSplits(handle, ticket));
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
    return jdbi.withHandle(handle -> rejects(handle, "''::bytea, ''::bytea", id, most).list());
  }

  /** Streams all of a job's rejects in document order. */
  public void forEachReject(String id, RejectVisitor visitor) throws IOException {
    jdbi.useTransaction(
        handle -> {
          for (Reject reject :
              rejects(handle, "coalesce(xml, ''), coalesce(context, '')", id, Long.MAX_VALUE)) {
            visitor.visit(reject);
          }
        });
  }

  private List<JobStatus> select(String rest, Object... values) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(JobStatus.SELECT + rest, values)
                .map((row, context) -> JobStatus.read(row))
                .list());
  }

  private static ResultIterable<Reject> rejects(
      Handle handle, String xmlAndContext, String id, long most) {
    return handle
        .select(
            "select job_offset, line, col, message, excerpt, "
                + xmlAndContext
                + " from spillway.reject where job_id = ? order by job_offset limit ?",
            id,
            most)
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
                    Bytes.of(row.getBytes(7))));
  }
}
