package dev.spillway.indexer.job;

import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.RecordKind;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/** The bookkeeping of a job that has not ended, inside one transaction. */
public final class RunningJob {
  /** Thrown to undo a transaction whose job ended while it ran. */
  public static final class HasEnded extends RuntimeException {}

  private static final int OFFSET_BITS = 48;

  private final Handle handle;
  private final JobRef job;
  private final long order;
  private final long folderId;

  private RunningJob(Handle handle, JobRef job, long order, long folderId) {
    this.handle = handle;
    this.job = job;
    this.order = order;
    this.folderId = folderId;
  }

  /**
   * Returns the job, whose row is created if this is the first news of it; nothing if it has ended.
   */
  public static Optional<RunningJob> open(Handle handle, JobRef job) {
    Optional<Optional<RunningJob>> found =
        handle
            .select(
                "select state = 'running', coalesce((select job_order from spillway.job where id = own.replay_of), job_order), folder_id from spillway.job own where id = ?",
                job.id())
            .map(
                (row, context) ->
                    row.getBoolean(1)
                        ? Optional.of(new RunningJob(handle, job, row.getLong(2), row.getLong(3)))
                        : Optional.<RunningJob>empty())
            .findOne();
    if (found.isPresent()) {
      return found.get();
    }
    create(handle, job);
    return open(handle, job);
  }

  private static void create(Handle handle, JobRef job) {
    // A plain "on conflict" would use up a number each time.
    handle.execute(
        "insert into spillway.epoch (topic_id) select ? where not exists (select from spillway.epoch where topic_id = ?) on conflict do nothing",
        job.topicId(),
        job.topicId());
    String isFolder = "parent_id = 2000 and subtype = 0 and collection is null and name = :folder";
    handle
        .createUpdate(
            "insert into spillway.node (parent_id, subtype, name) select 2000, 0, :folder where :folder <> '' and not exists (select from spillway.node where "
                + isFolder
                + ") on conflict do nothing")
        .bind("folder", job.folder())
        .execute();
    handle
        .createUpdate(
            """
            insert into spillway.job (id, job_order, state, source, content_hash, folder_id, submitted, partitions, replay_of)
            select :id, (epoch::bigint << %d) + :offset, 'running', :source, nullif(:hash, ''),
              (select id from spillway.node where %s), :submitted, :partitions, nullif(:replayOf, '')
            from spillway.epoch where topic_id = :topic
            on conflict do nothing
            """
                .formatted(OFFSET_BITS, isFolder))
        .bind("id", job.id())
        .bind("offset", job.offset())
        .bind("source", job.source())
        .bind("hash", job.contentHash())
        .bind("folder", job.folder())
        .bind("submitted", job.submitted())
        .bind("partitions", job.partitions())
        .bind("topic", job.topicId())
        .bind("replayOf", job.rules().replayOf())
        .execute();
  }

  public JobRef ref() {
    return job;
  }

  /** SQL for whether a node is in one of the job's collections. */
  public String isOfItsCollections() {
    return "collection in (select unnest(collections) from spillway.job where id = '"
        + job.id()
        + "')";
  }

  /** Counts nodes that were deleted for no record. */
  public void countDeleted(long nodes) {
    handle.execute("update spillway.job set deleted = deleted + ? where id = ?", nodes, job.id());
  }

  /**
   * Fails a job that has ended in this transaction. Its source was whole, so no later job replaces
   * its nodes.
   */
  public void failAfterAll(String error) {
    handle.execute(
        "update spillway.job set state = 'failed', replaced = true, error = ? where id = ?",
        error,
        job.id());
  }

  /**
   * The first half of the stamps that the job gives. A replay gives those of the job that it mends.
   */
  public long order() {
    return order;
  }

  public long folderId() {
    return folderId;
  }

  public void started(JobStarted started) {
    handle
        .createUpdate(
            "update spillway.job set mapping = :mapping, inferred = :inferred, size = :size, collections = :collections where id = :id")
        .bind("mapping", started.mapping())
        .bind("inferred", started.inferred())
        .bind("size", started.size())
        .bind("id", job.id())
        .bindArray(
            "collections",
            String.class,
            started.kinds().stream().map(RecordKind::collection).distinct().toList())
        .execute();
  }

  /** Takes the count of splits and the planner's findings, the first time that they arrive. */
  public void planned(JobPlanned planned) {
    if (handle.execute(
            "update spillway.job set splits = ? where id = ? and splits is null",
            planned.splits(),
            job.id())
        == 1) {
      found(planned.findings());
    }
  }

  public void found(Findings findings) {
    if (findings.failure() != null) {
      willFail(findings.failure());
    }
    if (!findings.tally().isEmpty()) {
      handle
          .createUpdate("insert into spillway.job_tally select :id, * from unnest(:names, :counts)")
          .bind("id", job.id())
          .bindArray(
              "names",
              String.class,
              findings.tally().keySet().stream().map(RunningJob::storable).toList())
          .bindArray("counts", Long.class, List.copyOf(findings.tally().values()))
          .execute();
    }
  }

  public void reject(List<Reject> rejects) {
    if (rejects.isEmpty()) {
      return;
    }
    try (PreparedBatch batch =
        handle.prepareBatch(
            "insert into spillway.reject (job_id, job_offset, line, col, message, excerpt, xml, context) values (?, ?, ?, ?, ?, ?, nullif(?, ''::bytea), nullif(?, ''::bytea))")) {
      rejects.forEach(
          reject ->
              batch.add(
                  job.id(),
                  reject.offset(),
                  reject.line(),
                  reject.column(),
                  storable(reject.message()),
                  reject.excerpt(),
                  reject.xml().toArray(),
                  reject.context().toArray()));
      batch.execute();
    }
  }

  /**
   * Adds to the job's counts, and ends it if nothing more is to come. This locks the job's row, so
   * it comes last in a transaction.
   *
   * @return how many records the job had, if it has now ended
   * @throws HasEnded if it had ended already
   */
  public OptionalLong advance(Counts counts, int closedMarks) {
    Query update =
        handle.createQuery(
            """
            update spillway.job
            set records = records + :records, created = created + :created, updated = updated + :updated,
              unchanged = unchanged + :unchanged, superseded = superseded + :superseded,
              deleted = deleted + :deleted, rejected = rejected + :rejected, closed_marks = closed_marks + :closed
            where id = :id and state = 'running'
            returning records, rejected, (closed_marks = splits::bigint * partitions) is true as complete
            """);
    Arrays.stream(Counts.Outcome.values())
        .forEach(outcome -> update.bind(outcome.label(), counts.get(outcome)));
    record Now(long records, long rejected, boolean complete) {}
    Now now =
        update
            .bind("records", counts.total())
            .bind("closed", closedMarks)
            .bind("id", job.id())
            .map((row, context) -> new Now(row.getLong(1), row.getLong(2), row.getBoolean(3)))
            .findOne()
            .orElseThrow(HasEnded::new);
    if (now.rejected() > job.rules().maxRejects()) {
      willFail(Findings.tooManyRejects(job.rules().maxRejects()));
    }
    if (!now.complete()) {
      return OptionalLong.empty();
    }
    end(null);
    return OptionalLong.of(now.records());
  }

  /** The job's row outlives its marks, and turns away whatever arrives later. */
  void end(@Nullable String error) {
    if (error != null) {
      willFail(error);
    }
    handle.execute(
        "update spillway.job set state = case when error is null then 'done' else 'failed' end, finished = clock_timestamp() where id = ? and state = 'running'",
        job.id());
    handle.execute("delete from spillway.mark where job_id = ?", job.id());
  }

  private void willFail(String error) {
    handle.execute(
        "update spillway.job set error = ? where id = ? and error is null and state = 'running'",
        storable(error),
        job.id());
  }

  private static String storable(String text) {
    return text.replace('\0', '?');
  }
}
