package dev.spillway.indexer.job;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Page;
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

/** Answers questions about jobs. */
public final class Jobs {
  /**
   * The records of the jobs from some place in the order on.
   *
   * @param since those of the jobs that were asked about
   * @param from the place before which all jobs have ended
   * @param recent those of the jobs from there on
   */
  public record Tally(long since, long from, long recent, long unfinished) {}

  private static final String IN_STATES = "where state = any(string_to_array(?, ' '))";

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
                Failure.absent(
                    "there is no job " + Phrases.quote(id) + "\nspillway jobs list shows them."));
  }

  /** The newest jobs in some states, the oldest of them first. */
  public List<JobStatus> newest(Set<JobStatus.State> states, long most) {
    List<JobStatus> jobs =
        new ArrayList<>(
            select(IN_STATES + " order by job_order desc limit ?", labels(states), most));
    Collections.reverse(jobs);
    return jobs;
  }

  /**
   * The same, a page at a time and the newest first.
   *
   * @param partOf the job of a folder or archive, for only its parts; else empty
   */
  public Page<JobStatus> page(Set<JobStatus.State> states, String partOf, Page.Wanted wanted) {
    String where = IN_STATES + " and " + (partOf.isEmpty() ? "? = ''" : JobStates.PARTS);
    String labels = labels(states);
    return wanted.of(
        select(where + " order by job_order desc" + wanted.sql(), labels, partOf),
        jdbi.withHandle(
            handle ->
                handle
                    .select("select count(*) from spillway.job " + where, labels, partOf)
                    .mapTo(Long.class)
                    .one()));
  }

  /** The jobs of a feed since it was last created, the newest first. */
  public Page<JobStatus> ofFeed(String feed, Page.Wanted wanted) {
    String where =
        "where feed = ? and job_order >= (select min(job_order) from spillway.feed_change c join spillway.job made on made.id = c.job_id where c.feed = ?)";
    return wanted.of(
        select(where + " order by job_order desc" + wanted.sql(), feed, feed),
        jdbi.withHandle(
            handle ->
                handle
                    .select("select count(*) from spillway.job " + where, feed, feed)
                    .mapTo(Long.class)
                    .one()));
  }

  /** Says how the parts of a job stand, unless all are done with no reject. */
  public Optional<String> troubleInParts(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    """
        select count(*) filter (where part.state in ('failed', 'cancelled')), count(*) filter (where part.rejected > 0),
               count(*) filter (where part.finished is null), count(*)
        from spillway.job whole, unnest(whole.parts) wanted left join spillway.job part on part.id = wanted where whole.id = ?
        having not bool_and(coalesce(part.state = 'done' and part.rejected = 0, false))
        """,
                    id)
                .map(
                    (row, context) ->
                        "this job has only listed its sources. Of their %s: %d failed or cancelled, %d with rejects, %d unfinished"
                            .formatted(
                                Phrases.count(row.getLong(4), "job"),
                                row.getLong(1),
                                row.getLong(2),
                                row.getLong(3)))
                .findOne());
  }

  /** Counts records, from the place that the last call gave, without reading all jobs. */
  public Tally tally(long from) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    """
        with open as (
          select coalesce(min(job_order), (select max(job_order) + 1 from spillway.job), 0) as first, count(*) as jobs
          from spillway.job where %s)
        select (select sum(records) from spillway.job where job_order >= ?), first,
               (select sum(records) from spillway.job where job_order >= first), jobs
        from open
        """
                        .formatted(JobStates.UNFINISHED),
                    from)
                .map(
                    (row, context) ->
                        new Tally(row.getLong(1), row.getLong(2), row.getLong(3), row.getLong(4)))
                .one());
  }

  /** The newest replays of a job's rejects. */
  public List<JobStatus> replaysOf(JobStatus job) {
    return select(
        "where replay_of = ? and job_order > (select job_order from spillway.job where id = ?) order by job_order desc limit 10",
        job.id(),
        job.id());
  }

  /** The oldest of the workers' unfinished jobs of which nothing has been heard for some time. */
  public List<JobStatus> silentFor(Duration time) {
    return select(
        "where "
            + JobStates.UNFINISHED
            + " and not by_load and undo_of is null and not deferred and waits_for is null and after_job is null and touched < now() - ? * interval '1 ms' order by job_order limit 1000",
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

  /** Whether any of some jobs has begun to store, and has not been undone. */
  public boolean anyStands(List<String> ids) {
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    "select exists (select from spillway.job where id = any(:ids) and folder_id > 0 and undone_by is null)")
                .bindArray("ids", String.class, ids)
                .mapTo(boolean.class)
                .one());
  }

  /** The failed jobs of the requests to which Kafka gave this job's id again. */
  public List<String> thatTookTheIdOf(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select("select id from spillway.job where took_id_of = ? order by job_order", id)
                .mapTo(String.class)
                .list());
  }

  /** What the last job for several files must say of the others, as {@link JobRules#syncSince}. */
  public String syncSince(List<String> earlier) {
    // Of those that a sync treats alike, the first stands for all.
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    """
            select coalesce(string_agg(id, ' ' order by job_order), '') from (
              select distinct on (collections, case when records = 0 then root end) id, job_order from spillway.job
              where id = any(:ids) order by collections, case when records = 0 then root end, job_order) firsts
            """)
                .bindArray("ids", String.class, earlier)
                .mapTo(String.class)
                .one());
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

  /**
   * The last job for a file, or for each of its members, since it arrived; none unless any was
   * held.
   */
  public List<JobStatus> ifAnyWasHeld(String location, String membersStart, Instant arrival) {
    String own = "(source = ? or starts_with(source, ?)) and submitted >= ?";
    List<JobStatus> held =
        select(
            "where held_version is not null and " + own + " order by job_order limit 1",
            location,
            membersStart,
            arrival);
    return held.isEmpty()
        ? held
        : select(
            "where id in (select distinct on (source) id from spillway.job where not pruned and "
                + own
                + " order by source, job_order desc) order by job_order",
            location,
            membersStart,
            arrival);
  }

  public StoredJob stored(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select coalesce(plan, ''), announced, coalesce(request, ''), coalesce(content_hash, ''), coalesce(replay_of, ''), pruned, coalesce(held_version, '') from spillway.job where id = ?",
                    id)
                .map(
                    (row, context) ->
                        new StoredJob(
                            Bytes.of(row.getBytes(1)),
                            row.getBoolean(2),
                            row.getString(3),
                            row.getString(4),
                            row.getString(5),
                            row.getBoolean(6),
                            row.getString(7)))
                .one());
  }

  /** The YAML that a job ran with; empty until it has one. */
  public String mappingOf(String id) {
    return jdbi.withHandle(
        handle ->
            handle
                .select("select coalesce(mapping, '') from spillway.job where id = ?", id)
                .mapTo(String.class)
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

  private static String labels(Set<JobStatus.State> states) {
    return states.stream().map(JobStatus.State::label).collect(joining(" "));
  }

  private List<JobStatus> select(String rest, Object... values) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(JobStatus.SELECT + rest, values)
                .map((row, context) -> JobStatus.read(row))
                .list());
  }
}
