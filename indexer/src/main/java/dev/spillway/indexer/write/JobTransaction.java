package dev.spillway.indexer.write;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Marks;
import dev.spillway.indexer.job.RunningJob;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jdbi.v3.core.JdbiException;

/** Stores some messages of one job: rows, rejects, marks and counts, all or nothing. */
final class JobTransaction {
  /** Thrown to undo a transaction that needs a category to be created or widened first. */
  static final class CategoryTooNarrow extends RuntimeException {}

  /** Keeps the planner to the indexes for the rest of a transaction. */
  static final String BY_INDEX =
      "set local enable_seqscan = off; set local enable_hashjoin = off; set local enable_mergejoin = off; set local jit = off";

  private final Sql sql;
  private final RunningJob job;
  private final Map<String, Category> categories = new HashMap<>();
  private final Map<Identity, List<Row>> rows =
      new TreeMap<>(Comparator.comparing(Identity::collection).thenComparing(Identity::keyed));
  private final List<Reject> rejects = new ArrayList<>();
  private final List<Findings> closings = new ArrayList<>();
  private final Counts counts = new Counts();
  private Optional<JobStatus> ended = Optional.empty();

  JobTransaction(Sql sql, RunningJob job) {
    this.sql = sql;
    this.job = job;
  }

  Counts counts() {
    return counts;
  }

  /** The job, if this has ended it. */
  Optional<JobStatus> ended() {
    return ended;
  }

  /**
   * Stores the messages.
   *
   * @param firstTry if so, a job that has only created nodes is trusted to go on like that, and its
   *     keys are not looked up. One that has a node after all fails this try with a conflict.
   */
  JobTransaction store(List<JobMessage> messages, boolean firstTry) throws SQLException {
    holdCategories(kindsOf(messages));
    List<Batch> batches =
        messages.stream().filter(Batch.class::isInstance).map(Batch.class::cast).toList();
    Marks marks = new Marks(sql.handle(), job.ref(), batches);
    batches.forEach(batch -> marks.admit(batch).ifPresent(newAbove -> take(batch, newAbove)));
    for (Map.Entry<Identity, List<Row>> collection : rows.entrySet()) {
      writeOrReject(collection.getKey(), collection.getValue(), firstTry && job.hasOnlyCreated());
    }
    job.reject(rejects);
    counts.add(Counts.Outcome.REJECTED, rejects.size());
    marks.save();

    // From here on the job's row is locked, and the other indexers wait for this commit.
    closings.forEach(job::found);
    for (JobMessage message : messages) {
      if (message instanceof JobStarted started) {
        job.started(started);
      } else if (message instanceof JobPlanned planned) {
        job.planned(planned);
      }
    }
    OptionalLong records = job.advance(counts, closings.size());
    if (records.isPresent()) {
      finish(records.getAsLong());
      ended = Jobs.find(sql.handle(), job.ref().id());
    }
    return this;
  }

  private void finish(long records) throws SQLException {
    JobRules rules = job.ref().rules();
    if (records > 0 && !job.ref().contentHash().isEmpty() && rules.replayOf().isEmpty()) {
      new Deletes(sql).deleteLeftoversOfFailedJobs(job);
    }
    if (rules.syncShare() != JobRules.NO_SYNC) {
      new Sync(sql, job).run();
    }
    new Parents(sql, job).resolve();
  }

  /** The kinds in some messages that write to a category. */
  static List<RecordKind> kindsOf(List<JobMessage> messages) {
    Set<RecordKind> kinds = new LinkedHashSet<>();
    for (JobMessage message : messages) {
      if (message instanceof JobStarted started) {
        kinds.addAll(started.kinds());
      } else if (message instanceof Batch batch) {
        batch.rows().forEach(packed -> kinds.add(packed.kind()));
      }
    }
    return kinds.stream()
        .filter(kind -> kind.action() == RecordKind.Action.UPSERT)
        .sorted(Comparator.comparing(RecordKind::category))
        .toList();
  }

  private void holdCategories(List<RecordKind> kinds) {
    RegionMap map = new RegionMap(sql.handle());
    for (RecordKind kind : kinds) {
      categories.put(
          kind.category(),
          map.findAndHold(kind.category())
              .filter(category -> category.holds(kind.attributes()))
              .orElseThrow(CategoryTooNarrow::new));
    }
  }

  private void take(Batch batch, long newAbove) {
    Map<Identity, List<Row>> fresh = new HashMap<>();
    for (PackedRecArray packed : batch.rows()) {
      fresh.merge(Identity.of(packed.kind()), packed.rowsAbove(newAbove), JobTransaction::inOrder);
    }
    fresh.forEach(
        (identity, inBatch) ->
            rows.computeIfAbsent(identity, unused -> new ArrayList<>()).addAll(inBatch));
    batch.rejects().stream().filter(reject -> reject.number() > newAbove).forEach(rejects::add);
    if (batch.closing() != null) {
      closings.add(batch.closing());
    }
  }

  private static List<Row> inOrder(List<Row> some, List<Row> others) {
    return Stream.concat(some.stream(), others.stream())
        .sorted(Comparator.comparingLong(Row::number))
        .toList();
  }

  /** Halves the rows until those that PostgreSQL refuses stand alone. */
  private void writeOrReject(Identity identity, List<Row> some, boolean presumeNew)
      throws SQLException {
    sql.run("savepoint rows");
    try {
      counts.add(Merge.apply(sql, job, identity, some, categories, presumeNew));
      sql.run("release rows");
    } catch (SQLException | JdbiException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.REFUSED_ROW) {
        throw e;
      }
      sql.run("rollback to rows; release rows");
      if (presumeNew) {
        writeOrReject(identity, some, false);
      } else if (some.size() > 1) {
        writeOrReject(identity, some.subList(0, some.size() / 2), false);
        writeOrReject(identity, some.subList(some.size() / 2, some.size()), false);
      } else {
        Row row = some.get(0);
        rejects.add(
            new Reject(
                row.number(),
                row.offset(),
                row.line(),
                row.column(),
                "PostgreSQL refused this record: " + SqlErrors.message(e),
                "",
                Bytes.EMPTY,
                Bytes.EMPTY));
        if (rejects.size() > job.ref().rules().maxRejects()) {
          throw Failure.input(
              Findings.tooManyRejects(job.ref().rules().maxRejects())
                  + "\n"
                  + rejects.get(rejects.size() - 1).describe(job.ref().source()));
        }
      }
    }
  }
}
