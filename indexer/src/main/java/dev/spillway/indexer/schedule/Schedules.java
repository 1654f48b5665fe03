package dev.spillway.indexer.schedule;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Page;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/** The schedules, and their runs. */
public final class Schedules {
  /** So many runs of each schedule are kept. */
  private static final int RUNS_KEPT = 1000;

  private final Jdbi jdbi;

  public Schedules(Database database) {
    this.jdbi = database.jdbi();
  }

  /**
   * Adds a schedule, and says whether it did. One that it replaces keeps the files that it has
   * taken.
   */
  public boolean add(Schedule schedule, boolean replace) {
    return jdbi.withHandle(
        handle ->
            handle
                    .createUpdate(
                        """
                    insert into spillway.schedule (name, source, request, cron, zone, sync, keep_going, next_run)
                    values (:name, :source, :request, :cron, :zone, :sync, :keepGoing, :next)
                    on conflict (name) do update
                    set source = :source, request = :request, cron = :cron, zone = :zone, sync = :sync, keep_going = :keepGoing,
                        next_run = case when schedule.next_run is not null then excluded.next_run end
                    where :replace
                    """)
                    .bind("name", schedule.name())
                    .bind("source", schedule.source())
                    .bind("request", schedule.request())
                    .bind("cron", schedule.cron())
                    .bind("zone", schedule.zone().getId())
                    .bind("sync", schedule.sync())
                    .bind("keepGoing", schedule.keepGoing())
                    .bind("next", schedule.nextRun())
                    .bind("replace", replace)
                    .execute()
                == 1);
  }

  public List<Schedule> all() {
    return select("order by name");
  }

  public Optional<Schedule> find(String name) {
    return select("where name = ?", name).stream().findFirst();
  }

  /** Finds a schedule by a name that a user has given. */
  public Schedule require(String name) {
    return find(name)
        .orElseThrow(
            () ->
                Failure.usage(
                    "there is no schedule "
                        + Phrases.quote(name)
                        + "\n"
                        + Suggestion.nearest(name, all().stream().map(Schedule::name).toList())
                            .map(near -> "Did you mean " + near + "?")
                            .orElse("spillway schedule list shows them.")));
  }

  /**
   * Sets the time of the next run, or pauses with null, unless that has changed since it was seen.
   */
  public boolean move(Schedule seen, @Nullable Instant next) {
    return jdbi.withHandle(
        handle ->
            handle
                    .createUpdate(
                        "update spillway.schedule set next_run = :next where name = :name and next_run is not distinct from :seen")
                    .bind("next", next)
                    .bind("name", seen.name())
                    .bind("seen", seen.nextRun())
                    .execute()
                == 1);
  }

  public void remove(String name) {
    jdbi.useHandle(handle -> handle.execute("delete from spillway.schedule where name = ?", name));
  }

  /**
   * Ends a run, and returns nothing if its schedule has been removed. Its jobs are counted from
   * their rows, since another process may have begun it.
   *
   * @param error what has stopped it, apart from a job
   */
  public Optional<RunResult> end(long run, @Nullable String error) {
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    """
                    with taken as (
                      select job.* from spillway.schedule_file join spillway.job on job.id = job_id
                      where schedule = (select schedule from spillway.schedule_run where id = :run) and run = :run),
                    own as (table taken union all select part.* from taken join spillway.job part on part.id = any(taken.parts)),
                    summary as (
                      select count(*) as jobs, coalesce(sum(rejected), 0) as rejected,
                             coalesce(:error, (select 'job ' || id || case when state = 'held' then ' is held' else '' end || ': ' || coalesce(error, state) from own where state <> 'done' order by job_order limit 1)) as error
                      from own),
                    ended as (
                      update spillway.schedule_run
                      set finished = now(), jobs = summary.jobs, rejected = summary.rejected, error = summary.error,
                          state = case when summary.error is null then 'done' else 'failed' end
                      from summary where id = :run returning schedule_run.*),
                    old as (
                      delete from spillway.schedule_run where id in (
                        select id from spillway.schedule_run where schedule = (select schedule from ended) order by id desc offset :kept)),
                    success as (update spillway.schedule set last_success = now() where name = (select schedule from ended where state = 'done'))
                    select started, state, jobs, rejected, error from ended
                    """)
                .bind("error", error)
                .bind("run", run)
                .bind("kept", RUNS_KEPT)
                .map((row, context) -> result(row))
                .findOne());
  }

  public Optional<RunResult> lastRun(String name) {
    return runs(name, new Page.Wanted(1, 1)).items().stream().findFirst();
  }

  /** The newest first. */
  public Page<RunResult> runs(String name, Page.Wanted wanted) {
    String from = " from spillway.schedule_run where schedule = ?";
    return jdbi.withHandle(
        handle ->
            wanted.of(
                handle
                    .select(
                        "select started, state, jobs, rejected, error"
                            + from
                            + " order by id desc"
                            + wanted.sql(),
                        name)
                    .map((row, context) -> result(row))
                    .list(),
                handle.select("select count(*)" + from, name).mapTo(Long.class).one()));
  }

  /**
   * For each schedule that is not paused, the seconds since it last succeeded or else was added.
   */
  public Map<String, Long> agesOfSuccess() {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select name, extract(epoch from now() - coalesce(last_success, created))::bigint from spillway.schedule where next_run is not null")
                .map((row, context) -> Map.entry(row.getString(1), row.getLong(2)))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  private List<Schedule> select(String rest, Object... values) {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    "select name, source, request, cron, zone, sync, keep_going, next_run from spillway.schedule "
                        + rest,
                    values)
                .map(
                    (row, context) ->
                        new Schedule(
                            row.getString(1),
                            row.getString(2),
                            row.getString(3),
                            row.getString(4),
                            ZoneId.of(row.getString(5)),
                            row.getBoolean(6),
                            row.getBoolean(7),
                            instant(row, 8)))
                .list());
  }

  private static RunResult result(ResultSet row) throws SQLException {
    return new RunResult(
        requireNonNull(instant(row, 1)),
        row.getString(2),
        row.getInt(3),
        row.getLong(4),
        row.getString(5));
  }

  private static @Nullable Instant instant(ResultSet row, int column) throws SQLException {
    OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
    return time == null ? null : time.toInstant();
  }
}
