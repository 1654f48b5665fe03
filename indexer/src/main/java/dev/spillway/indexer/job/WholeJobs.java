package dev.spillway.indexer.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.history.Expiry;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The bookkeeping of many jobs that begin and end well in one transaction, in a few statements for
 * all. It leaves what {@link RunningJob} would, and needs no marks.
 */
public final class WholeJobs {
  /** A job's messages, and what has become of its records. */
  public record Ended(JobStarted started, Findings findings, Counts counts) {}

  private final Handle handle;

  public WholeJobs(Handle handle) {
    this.handle = handle;
  }

  /**
   * Locks and returns those of some jobs of one folder that have not begun, and have no earlier
   * load of their source to clear up after. Returns none while the folder is not there.
   */
  public List<RunningJob> open(List<JobRef> jobs) {
    Map<String, JobRef> byId = new HashMap<>();
    jobs.forEach(job -> byId.put(job.id(), job));
    String json =
        Json.write(
            byId.values().stream()
                .map(
                    job ->
                        Json.object(
                            "id",
                            job.id(),
                            "topic",
                            job.ticket().topicId(),
                            "place",
                            job.ticket().offset(),
                            "source",
                            RunningJob.storable(job.source()),
                            "sent",
                            job.ticket().submitted().toString()))
                .toList());
    // Each job is looked up by itself, since the table grows faster than its statistics.
    String given =
        "json_to_recordset(:jobs::json) given (id text, topic text, place bigint, source text, sent timestamptz)";
    handle
        .createUpdate(
            """
            insert into spillway.job (id, job_order, source, submitted)
            select id, spillway.order_of(topic, place, sent, false), source, sent from %s
            where not exists (select from spillway.job where id = given.id offset 0) order by place on conflict do nothing
            """
                .formatted(given))
        .bind("jobs", json)
        .execute();
    return handle
        .createQuery(
            """
            select job.id, job_order, attempt, folder.id as folder_id, false as only_created, false as waits, job_order as own_order, true as has_gap, least(submitted, known) as rank
            from %s, lateral (select * from spillway.job where id = given.id offset 0 for no key update) job,
                 (select id from spillway.node where %s for key share) folder
            where state = 'queued' and attempt = 0 and plan_id is null and waits_for is null and sent <= submitted + interval '1.5 ms'
              and not exists (select from spillway.job other where spillway.source_name(other.source) = spillway.source_name(job.source) and other.state in ('failed', 'cancelled') offset 0)
            order by job_order
            """
                .formatted(given, RunningJob.isFolder(jobs.get(0))))
        .bind("jobs", json)
        .bind("folder", jobs.get(0).folder())
        .map(
            (row, context) ->
                new RunningJob(handle, requireNonNull(byId.get(row.getString("id"))), row))
        .list();
  }

  /** Ends jobs that it has opened, which have the same mapping. */
  public void end(List<Ended> jobs, long folder) {
    JobStarted any = jobs.get(0).started();
    List<Map<String, @Nullable Object>> rows = new ArrayList<>();
    List<Map<String, @Nullable Object>> tally = new ArrayList<>();
    for (Ended job : jobs) {
      JobRef ref = job.started().job();
      Map<String, @Nullable Object> row =
          Json.object(
              "id",
              ref.id(),
              "plan",
              ref.plan(),
              "hash",
              ref.contentHash(),
              "size",
              job.started().size(),
              "records",
              job.counts().total());
      Arrays.stream(Counts.Outcome.values())
          .forEach(outcome -> row.put(outcome.label(), job.counts().get(outcome)));
      row.put(
          "root",
          job.findings().counts(Findings.ROOT).keySet().stream()
              .findFirst()
              .map(RunningJob::storable)
              .orElse(null));
      rows.add(row);
      job.findings()
          .tally()
          .forEach(
              (name, count) -> {
                // These only stand against what other splits of a job have found.
                if (!name.equals(Findings.NUMBERED)
                    && !(name.startsWith(Findings.MATCHED) && count > 0)) {
                  tally.add(
                      Json.object(
                          "id", ref.id(), "name", RunningJob.storable(name), "count", count));
                }
              });
    }
    handle
        .createUpdate(
            """
            with tally as (insert into spillway.job_tally select * from json_to_recordset(:tally::json) t (id text, name text, count bigint))
            update spillway.job
            set state = 'done', finished = clock_timestamp(), touched = now(), resent = 0, may_sync = false, announced = true,
                partitions = 1, splits = 1, closed_marks = 1, plan = null, folder_id = :folder, mapping = :mapping, inferred = :inferred,
                collections = :collections, plan_id = e.plan, content_hash = nullif(e.hash, ''), size = e.size, root = e.root,
                records = e.records, created = e.created, updated = e.updated, unchanged = e.unchanged, superseded = e.superseded,
                history_gap = case when e.updated > 0 then :gap end
            from json_to_recordset(:jobs::json) e (id text, plan bigint, hash text, size bigint, root text, records bigint, created bigint, updated bigint, unchanged bigint, superseded bigint)
            where job.id = e.id and job.id = any(:ids)
            """)
        .bind("tally", Json.write(tally))
        .bind("jobs", Json.write(rows))
        .bindArray("ids", String.class, jobs.stream().map(job -> job.started().job().id()).toList())
        .bind("folder", folder)
        .bind("gap", Expiry.NOT_KEPT)
        .bind("mapping", any.mapping())
        .bind("inferred", any.inferred())
        .bindArray(
            "collections",
            String.class,
            any.kinds().stream().map(RecordKind::collection).distinct().toList())
        .execute();
  }
}
