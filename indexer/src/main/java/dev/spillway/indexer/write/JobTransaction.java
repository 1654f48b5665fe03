package dev.spillway.indexer.write;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.Reject;
import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.importer.Importer;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.FeedTurns;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Marks;
import dev.spillway.indexer.job.RunningJob;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;

/** Stores some messages of one job: rows, rejects, marks and counts, all or nothing. */
final class JobTransaction {
  private final Writing writing;

  private final Handle handle;
  private final RunningJob job;
  private final Callbacks callbacks;
  private final Written written = new Written();
  private final Map<String, Category> categories = new HashMap<>();
  private final Map<Identity, List<Row>> rows = new TreeMap<>(Identity.IN_LOCKING_ORDER);
  private final List<Reject> rejects = new ArrayList<>();
  private final List<Findings> closings = new ArrayList<>();
  private final Counts counts = written.counts();
  private Optional<JobStatus> ended = Optional.empty();

  JobTransaction(Writing writing) {
    this.writing = writing;
    this.callbacks = writing.callbacks();
    this.handle = writing.handle();
    this.job = writing.job();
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
  JobTransaction store(List<JobMessage> messages, boolean firstTry) {
    Needs needs = new Needs(messages);
    boolean waits = job.waitsForTables() || !FeedTurns.admits(handle, job.ref());
    if (!waits) {
      categories.putAll(needs.hold(handle));
    }
    boolean deferred =
        waits
            || (job.ref().rules().ordered()
                && JobTurns.defer(handle, job.ref().id(), needs.collections()));
    List<Batch> batches =
        messages.stream()
            .filter(message -> message instanceof Batch && !deferred)
            .map(Batch.class::cast)
            .toList();
    Marks marks = new Marks(handle, job.ref(), batches);
    batches.forEach(batch -> marks.admit(batch).ifPresent(newAbove -> take(batch, newAbove)));
    long groups = writeGroups();
    for (Map.Entry<Identity, List<Row>> collection : rows.entrySet()) {
      if (collection.getValue().stream()
          .anyMatch(row -> row.kind().action() == RecordKind.Action.IMPORT)) {
        carryOut(collection.getValue());
      } else {
        writeRecords(collection.getKey(), collection.getValue(), firstTry);
      }
    }
    job.reject(rejects);
    counts.add(Counts.Outcome.REJECTED, rejects.size());
    marks.save();
    writing.history().flush();
    writing.overtakings().store(handle);

    // From here on the job's row is locked, and the other indexers wait for this commit.
    closings.forEach(job::found);
    job.uncount(groups);
    written.warnings().forEach(job::warn);
    for (JobMessage message : messages) {
      if (message instanceof JobStarted started) {
        job.started(started);
      } else if (message instanceof JobPlanned planned) {
        job.planned(planned);
      }
    }
    if (job.advance(counts, closings.size())) {
      JobEnd.run(writing, Jobs.find(handle, job.ref().id()).orElseThrow());
      ended = Jobs.find(handle, job.ref().id());
    }
    writing.history().close();
    return this;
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

  /**
   * Writes the rows of groups, the outer ones first, and takes them out of {@link #rows}. Returns
   * how many it has stored.
   */
  private long writeGroups() {
    List<Map.Entry<Identity, List<Row>>> groups =
        rows.entrySet().stream()
            .filter(some -> !some.getValue().isEmpty() && some.getValue().get(0).kind().isGroup())
            .map(some -> Map.entry(some.getKey(), some.getValue()))
            .sorted(
                Comparator.comparingInt(
                    some -> some.getValue().get(0).placement().above().length()))
            .toList();
    Written all = new Written();
    if (!groups.isEmpty()) {
      writing.groups().lockCreation();
    }
    for (Map.Entry<Identity, List<Row>> group : groups) {
      rows.remove(group.getKey());
      findGroupsOf(group.getValue());
      writeOrReject(writing.forGroups(), group.getKey(), group.getValue(), false, all);
    }
    all.warnings().forEach(written::warn);
    return all.counts().total();
  }

  private void writeRecords(Identity identity, List<Row> records, boolean firstTry) {
    boolean inGroups = findGroupsOf(records);
    Written all = new Written();
    // A callback must not be asked about creating a node that exists.
    writeOrReject(
        writing, identity, records, firstTry && job.hasOnlyCreated() && callbacks.areNone(), all);
    written.add(all);
    if (inGroups && all.counts().get(Counts.Outcome.CREATED) < all.counts().total()) {
      writing.groups().markVacated(records);
    }
  }

  /** Says whether their mapping has any. */
  private boolean findGroupsOf(List<Row> some) {
    Nesting nesting = some.isEmpty() ? null : some.get(0).kind().nesting();
    if (nesting != null) {
      writing.groups().find(some, nesting, categories);
    }
    return nesting != null;
  }

  /** Halves the rows until those that PostgreSQL refuses stand alone. */
  private void writeOrReject(
      Writing how, Identity identity, List<Row> some, boolean presumeNew, Written into) {
    handle.execute("savepoint rows");
    try {
      Written merged = Merge.apply(how, identity, categories, some, presumeNew);
      Transactions.checkAndRelease(handle, "rows");
      into.add(merged);
    } catch (RefusedRows refused) {
      handle.execute("rollback to rows; release rows");
      refused.reasons().forEach(this::reject);
      writeOrReject(
          how,
          identity,
          some.stream().filter(row -> !refused.reasons().containsKey(row)).toList(),
          presumeNew,
          into);
    } catch (JdbiException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.REFUSED_ROW) {
        throw e;
      }
      handle.execute("rollback to rows; release rows");
      if (presumeNew) {
        writeOrReject(how, identity, some, false, into);
      } else if (some.size() > 1) {
        writeOrReject(how, identity, some.subList(0, some.size() / 2), false, into);
        writeOrReject(how, identity, some.subList(some.size() / 2, some.size()), false, into);
      } else {
        reject(some.get(0), "PostgreSQL refused this record: " + SqlErrors.message(e));
      }
    }
  }

  /** Does what the records of a control file say, each wholly or not at all. */
  private void carryOut(List<Row> actions) {
    Importer importer =
        new Importer(handle, job, callbacks, writing.history(), text -> written.warn(text, 1));
    for (Row row : actions) {
      handle.execute("savepoint action");
      try {
        Counts.Outcome outcome = importer.carryOut(row);
        writing.history().flush(); // The next one may alter a table.
        Transactions.checkAndRelease(handle, "action");
        counts.add(outcome, 1);
      } catch (JdbiException | Failure e) {
        boolean refused =
            e instanceof Failure failure
                ? failure.blame() != Failure.Blame.OUTSIDE
                : SqlErrors.meaning(e) == SqlErrors.Meaning.REFUSED_ROW;
        if (!refused) {
          throw e;
        }
        handle.execute("rollback to action; release action");
        writing.history().discard();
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
