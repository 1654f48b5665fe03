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
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.importer.Importer;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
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
  private final Callbacks callbacks;
  private final Written written = new Written();
  private final Map<String, Category> categories = new HashMap<>();
  private final Map<Identity, List<Row>> rows =
      new TreeMap<>(Comparator.comparing(Identity::collection).thenComparing(Identity::keyed));
  private final List<Reject> rejects = new ArrayList<>();
  private final List<Findings> closings = new ArrayList<>();
  private final Counts counts = written.counts();
  private Optional<JobStatus> ended = Optional.empty();

  JobTransaction(Sql sql, RunningJob job, Callbacks callbacks) {
    this.callbacks = callbacks;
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
    boolean deferred =
        job.ref().rules().ordered() && JobTurns.defer(sql, job.ref().id(), collectionsOf(messages));
    List<Batch> batches =
        messages.stream()
            .filter(message -> message instanceof Batch && !deferred)
            .map(Batch.class::cast)
            .toList();
    Marks marks = new Marks(sql.handle(), job.ref(), batches);
    batches.forEach(batch -> marks.admit(batch).ifPresent(newAbove -> take(batch, newAbove)));
    for (Map.Entry<Identity, List<Row>> collection : rows.entrySet()) {
      if (collection.getValue().stream()
          .anyMatch(row -> row.kind().action() == RecordKind.Action.IMPORT)) {
        carryOut(collection.getValue());
      } else {
        // A callback must not be asked about creating a node that exists.
        writeOrReject(
            collection.getKey(),
            collection.getValue(),
            firstTry && job.hasOnlyCreated() && callbacks.areNone());
      }
    }
    job.reject(rejects);
    counts.add(Counts.Outcome.REJECTED, rejects.size());
    marks.save();

    // From here on the job's row is locked, and the other indexers wait for this commit.
    closings.forEach(job::found);
    written.warnings().forEach(job::warn);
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
    Deletes deletes = new Deletes(sql, callbacks);
    if (records > 0 && !job.ref().contentHash().isEmpty() && rules.replayOf().isEmpty()) {
      deletes.deleteLeftoversOfFailedJobs(job);
    }
    if (rules.syncShare() != JobRules.NO_SYNC) {
      new Sync(sql, job, deletes).run();
    }
    new Parents(sql, job).resolve();
    if (records > 0) {
      Indexes.buildAfter(sql, job.ref().id()).forEach(refusal -> job.warn(refusal, 1));
    }
  }

  /** The kinds in some messages that write to a category. */
  static List<RecordKind> kindsOf(List<JobMessage> messages) {
    return allKindsOf(messages).stream()
        .filter(kind -> kind.action() == RecordKind.Action.UPSERT)
        .sorted(Comparator.comparing(RecordKind::category))
        .toList();
  }

  private static List<String> collectionsOf(List<JobMessage> messages) {
    return allKindsOf(messages).stream().map(RecordKind::collection).toList();
  }

  private static Set<RecordKind> allKindsOf(List<JobMessage> messages) {
    Set<RecordKind> kinds = new LinkedHashSet<>();
    for (JobMessage message : messages) {
      if (message instanceof JobStarted started) {
        kinds.addAll(started.kinds());
      } else if (message instanceof Batch batch) {
        batch.rows().forEach(packed -> kinds.add(packed.kind()));
      }
    }
    return kinds;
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
      written.add(
          Merge.apply(
              sql,
              job,
              identity,
              some,
              new KindWriter(sql, job, identity, categories, callbacks),
              presumeNew));
      sql.run("release rows");
    } catch (RefusedRows refused) {
      sql.run("rollback to rows; release rows");
      refused.reasons().forEach(this::reject);
      writeOrReject(
          identity,
          some.stream().filter(row -> !refused.reasons().containsKey(row)).toList(),
          presumeNew);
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
        reject(some.get(0), "PostgreSQL refused this record: " + SqlErrors.message(e));
      }
    }
  }

  /** Does what the records of a control file say, each wholly or not at all. */
  private void carryOut(List<Row> actions) throws SQLException {
    Importer importer = new Importer(sql, job, callbacks, text -> written.warn(text, 1));
    for (Row row : actions) {
      sql.run("savepoint action");
      try {
        counts.add(importer.carryOut(row), 1);
        sql.run("release action");
      } catch (SQLException | JdbiException | Failure e) {
        boolean refused =
            e instanceof Failure failure
                ? failure.blame() != Failure.Blame.OUTSIDE
                : SqlErrors.meaning(e) == SqlErrors.Meaning.REFUSED_ROW;
        if (!refused) {
          throw e;
        }
        sql.run("rollback to action; release action");
        reject(
            row,
            e instanceof Failure
                ? Failure.reason(e)
                : "PostgreSQL refused this record: " + SqlErrors.message(e));
      }
    }
  }

  private void reject(Row row, String why) {
    Reject reject =
        new Reject(
            row.number(),
            row.offset(),
            row.line(),
            row.column(),
            why,
            "",
            Bytes.EMPTY,
            Bytes.EMPTY);
    rejects.add(reject);
    if (rejects.size() > job.ref().rules().maxRejects()) {
      throw Failure.input(
          Findings.tooManyRejects(job.ref().rules().maxRejects())
              + "\n"
              + reject.describe(job.ref().source()));
    }
  }
}
