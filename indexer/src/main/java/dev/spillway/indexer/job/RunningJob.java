package dev.spillway.indexer.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.Reject;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.database.DryRunConnection;
import dev.spillway.indexer.database.Times;
import dev.spillway.indexer.history.History;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jdbi.v3.core.statement.Query;

/** The bookkeeping of a job that has not ended, inside one transaction. */
public final class RunningJob {
  /** Thrown to undo a transaction whose job ended while it ran. */
  public static final class HasEnded extends RuntimeException {}

  private static final int OFFSET_BITS = 50;

  /** The highest attempt that a stamp has room for. */
  static final int LAST_ATTEMPT = (1 << (Long.SIZE - 1 - OFFSET_BITS)) - 1;

  private final Handle handle;
  private final JobRef job;
  private final long order;
  private final long ownOrder;
  private final boolean hasGap;
  private final long firstOffset;
  private final long folderId;
  private final boolean onlyCreated;
  private final boolean waitsForTables;
  private final Instant rank;

  RunningJob(Handle handle, JobRef job, ResultSet row) throws SQLException {
    this.handle = handle;
    this.job = job;
    this.order = row.getLong("job_order");
    this.ownOrder = row.getLong("own_order");
    this.hasGap = row.getBoolean("has_gap");
    this.firstOffset = row.getLong("attempt") << OFFSET_BITS;
    this.folderId = row.getLong("folder_id");
    this.onlyCreated = row.getBoolean("only_created");
    this.waitsForTables = row.getBoolean("waits");
    this.rank = requireNonNull(Times.instant(row, "rank"));
  }

  /**
   * Returns the job, which starts if this is the first news of its attempt. Returns nothing if it
   * has ended, or goes by another attempt or plan, or if Kafka has given its id to a later request.
   */
  public static Optional<RunningJob> open(Handle handle, JobRef job) {
    Optional<Optional<RunningJob>> found =
        handle
            .createQuery(
                """
                select own.state = 'running' and own.attempt = :attempt and own.plan_id = :plan as takes,
                  stamps.job_order, stamps.attempt, own.folder_id, least(stamps.submitted, stamps.known) as rank,
                       own.created > 0 and own.created + own.rejected = own.records as only_created,
                       own.waits_for is not null as waits, own.submitted, own.job_order as own_order, own.history_gap is not null as has_gap
                from spillway.job own join spillway.job stamps on stamps.id = coalesce((select id from spillway.job where id = own.replay_of), own.id)
                where own.id = :id and not (own.state = 'queued' and own.attempt = :attempt and :submitted <= own.submitted + interval '2 ms')
                """)
            .bind("id", job.id())
            .bind("attempt", job.ticket().attempt())
            .bind("plan", job.plan())
            .bind("submitted", job.ticket().submitted())
            .map(
                (row, context) ->
                    row.getBoolean("takes")
                            && !Ticket.isLaterRequest(
                                job.ticket().submitted(),
                                requireNonNull(Times.instant(row, "submitted")))
                        ? Optional.of(new RunningJob(handle, job, row))
                        : Optional.<RunningJob>empty())
            .findOne();
    if (found.isPresent()) {
      return found.get();
    }
    start(handle, job);
    return open(handle, job);
  }

  private static void start(Handle handle, JobRef job) {
    String isFolder = isFolder(job);
    // A plain "on conflict" would use up an id each time.
    handle
        .createUpdate(
            """
                with made as (
                  insert into spillway.node (parent_id, subtype, name)
                  select 2000, 0, :folder where not exists (select from spillway.node where %s)
                  on conflict do nothing returning parent_id)
                insert into spillway.child_count select parent_id, 1 from made
                """
                .formatted(isFolder))
        .bind("folder", job.folder())
        .execute();
    // If the folder is being deleted, this waits and then does nothing, and the caller comes again.
    handle
        .createUpdate(
            """
            insert into spillway.job as job (id, job_order, attempt, state, source, submitted, plan_id, content_hash, folder_id, partitions, replay_of, may_sync, history_depth, undo_on_failure)
            select :id, :order, :attempt, 'running', :source, :submitted, :plan, nullif(:hash, ''), id, :partitions, nullif(:replayOf, ''), :syncs, :history, :undoes
            from spillway.node where %s for key share
            on conflict (id) do update
            set state = 'running', touched = now(), plan_id = excluded.plan_id, content_hash = excluded.content_hash,
              folder_id = excluded.folder_id, partitions = excluded.partitions, replay_of = excluded.replay_of,
                may_sync = job.may_sync and excluded.may_sync, history_depth = excluded.history_depth, undo_on_failure = excluded.undo_on_failure
            where job.state = 'queued' and job.attempt = excluded.attempt
            """
                .formatted(isFolder))
        .bind("id", job.id())
        .bind("order", JobOrder.of(handle, job.ticket()))
        .bind("attempt", job.ticket().attempt())
        .bind("source", storable(job.source()))
        .bind("submitted", job.ticket().submitted())
        .bind("plan", job.plan())
        .bind("hash", job.contentHash())
        .bind("folder", job.folder())
        .bind("partitions", job.partitions())
        .bind("replayOf", job.rules().replayOf())
        .bind("history", job.rules().history())
        .bind("undoes", job.rules().undoOnFailure())
        .bind("syncs", job.rules().syncShare() != JobRules.NO_SYNC)
        .execute();
  }

  /** SQL for whether a node is the job's folder, whose name is bound as {@code folder}. */
  static String isFolder(JobRef job) {
    return job.folder().isEmpty()
        ? "id = 2000 and :folder = ''"
        : "parent_id = 2000 and subtype = 0 and collection is null and name = :folder";
  }

  public JobRef ref() {
    return job;
  }

  /** The second half of the stamp of a record at offset 0. Each attempt ranks above the last. */
  public long firstOffset() {
    return firstOffset;
  }

  /**
   * Whether it has stepped aside until someone else lets go of a table; see {@link
   * JobTurns#holdBack}.
   */
  public boolean waitsForTables() {
    return waitsForTables;
  }

  /** The orders below some order of the unfinished jobs that may end with a sync. */
  public NavigableSet<Long> unfinishedSyncsBefore(long later) {
    return new TreeSet<>(
        handle
            .select(
                "select job_order from spillway.job where "
                    + JobStates.UNFINISHED
                    + " and may_sync and job_order < ?",
                later)
            .mapTo(Long.class)
            .list());
  }

  /** An edit by hand from this time on outranks the job. */
  public Instant rank() {
    return rank;
  }

  /** SQL for whether a node has not been edited since then. */
  public String isNotEditedLater() {
    return "(edited >= '" + rank + "') is not true";
  }

  /** Adds to the count of a warning. */
  public void warn(String text, long times) {
    if (times > 0) {
      found(new Findings(null, Map.of(Findings.WARNING + text, times)));
    }
  }

  /** SQL for whether a node is in one of the job's collections. */
  public String isOfItsCollections() {
    return "collection in (select unnest(collections) from spillway.job where id = '"
        + job.id()
        + "')";
  }

  /**
   * Notes that some of the rows which the workers have numbered are those of groups, and so no
   * records.
   */
  public void uncount(long groups) {
    if (groups > 0) {
      found(new Findings(null, Map.of(Findings.NUMBERED, -groups)));
    }
  }

  /** Counts nodes that were deleted for no record. */
  public void countDeleted(long nodes) {
    handle.execute("update spillway.job set deleted = deleted + ? where id = ?", nodes, job.id());
  }

  /** Counts records as superseded whose new nodes have been deleted again. */
  public void countSuperseded(long records) {
    handle.execute(
        "update spillway.job set created = created - least(created, ?), superseded = superseded + least(created, ?) where id = ?",
        records,
        records,
        job.id());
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

  /** Its own place in the order, also if it is a replay. */
  public long ownOrder() {
    return ownOrder;
  }

  /** Begins its history for this transaction. A dry run needs the old values to show them. */
  public History history() {
    return new History(
        handle,
        ownOrder,
        hasGap
            ? History.Mode.NOTHING
            : job.rules().history() > 0 || DryRunConnection.isOf(handle)
                ? History.Mode.VALUES
                : History.Mode.FACT);
  }

  public long folderId() {
    return folderId;
  }

  /** Whether it has stored records, and each of them has made a node. */
  public boolean hasOnlyCreated() {
    return onlyCreated;
  }

  public void started(JobStarted started) {
    handle
        .createUpdate(
            "update spillway.job set mapping = :mapping, inferred = :inferred, size = :size, collections = :collections, plan = :plan, feed_change = case when not admitted then nullif(:change, ''::bytea) end, announced = true where id = :id and not announced")
        .bind("plan", started.plan().toArray())
        .bind("change", started.feedChange().toArray())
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
   * @return whether it has now ended
   * @throws HasEnded if it had ended already
   */
  public boolean advance(Counts counts, int closedMarks) {
    Query update =
        handle.createQuery(
            """
            update spillway.job
            set records = records + :records, created = created + :created, updated = updated + :updated,
              unchanged = unchanged + :unchanged, superseded = superseded + :superseded,
              deleted = deleted + :deleted, rejected = rejected + :rejected, closed_marks = closed_marks + :closed,
              touched = now(), resent = case when :records + :closed > 0 then 0 else resent end
            where id = :id and attempt = :attempt and state = 'running'
            returning records, rejected, (announced and closed_marks >= splits::bigint * partitions) is true as complete
            """);
    Arrays.stream(Counts.Outcome.values())
        .forEach(outcome -> update.bind(outcome.label(), counts.get(outcome)));
    record Now(long records, long rejected, boolean complete) {}
    Now now =
        update
            .bind("records", counts.total())
            .bind("closed", closedMarks)
            .bind("attempt", job.ticket().attempt())
            .bind("id", job.id())
            .map((row, context) -> new Now(row.getLong(1), row.getLong(2), row.getBoolean(3)))
            .findOne()
            .orElseThrow(HasEnded::new);
    if (now.rejected() > job.rules().maxRejects()) {
      willFail(Findings.tooManyRejects(job.rules().maxRejects()));
      handle.execute(
          "update spillway.job set doomed = now() where id = ? and doomed is null", job.id());
    }
    if (!now.complete()) {
      return false;
    }
    checkTotal(now.records());
    end();
    return true;
  }

  /** Two workers with different DTDs or plug-ins can send one record to different partitions. */
  private void checkTotal(long records) {
    handle
        .select(
            "select sum(count) from spillway.job_tally where job_id = ? and name = ? having sum(count) <> ?",
            job.id(),
            Findings.NUMBERED,
            records)
        .mapTo(Long.class)
        .findOne()
        .ifPresent(
            read ->
                willFail(
                    "the workers read %s, and %s arrived%nSee that all workers have the same release, DTDs and plug-ins, and retry the job."
                        .formatted(Phrases.count(read, "record"), Phrases.number(records))));
  }

  /** The job's row outlives its marks, and turns away whatever arrives later. */
  private void end() {
    // The plan stays for a retry or a replay; a --sync may yet fail.
    handle.execute(
        """
        update spillway.job
        set state = case when error is null then 'done' else 'failed' end, finished = clock_timestamp(),
          plan = case when error is not null or rejected > 0 or ? then plan end, waits_for = null, waiting = null,
            root = (select min(substr(name, length(?) + 1)) from spillway.job_tally where job_id = job.id and starts_with(name, ?))
        where id = ?
        """,
        job.rules().syncShare() != JobRules.NO_SYNC,
        Findings.ROOT,
        Findings.ROOT,
        job.id());
    // A mark that is locked belongs to a repeat, which waits for this row.
    handle.execute(
        "delete from spillway.mark where ctid = any(array(select ctid from spillway.mark where job_id = ? for update skip locked))",
        job.id());
  }

  private void willFail(String error) {
    handle.execute(
        "update spillway.job set error = ? where id = ? and error is null and state = 'running'",
        storable(error),
        job.id());
  }

  static String storable(String text) {
    return text.replace('\0', '?');
  }
}
