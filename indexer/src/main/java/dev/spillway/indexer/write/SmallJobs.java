package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.history.Expiry;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.job.WholeJobs;
import dev.spillway.indexer.stamp.FieldSets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Stores many small jobs of one mapping as if they were one batch, since a statement costs more
 * than a small job's rows. It takes only jobs that need nothing but their rows stored. At anything
 * else its transaction is undone, and each job goes through a {@link JobTransaction}.
 */
final class SmallJobs {
  /** Thrown when the jobs turn out to need treating one by one. */
  static final class NotAlike extends RuntimeException {}

  /** All the messages of a job. */
  record Whole(JobStarted started, Batch batch, Findings findings) {
    JobRef ref() {
      return started.job();
    }
  }

  private SmallJobs() {}

  /** Sorts out the jobs that it may take, in lists that can each be stored together. */
  static Collection<List<Whole>> alike(Collection<List<JobMessage>> jobs) {
    Map<List<Object>, List<Whole>> alike = new LinkedHashMap<>();
    for (List<JobMessage> messages : jobs) {
      if (messages.size() == 3
          && messages.get(0) instanceof JobStarted started
          && messages.get(1) instanceof Batch batch
          && messages.get(2) instanceof JobPlanned planned
          && planned.splits() == 1
          && batch.closing() != null) {
        Whole job = new Whole(started, batch, batch.closing().and(planned.findings()));
        if (isPlain(job)) {
          alike
              .computeIfAbsent(
                  List.of(
                      started.mapping(), started.inferred(), job.ref().folder(), job.ref().rules()),
                  key -> new ArrayList<>())
              .add(job);
        }
      }
    }
    return alike.values().stream().filter(some -> some.size() > 1).toList();
  }

  /** Returns the counts of those that it has stored, which may not be all. */
  static Map<JobRef, Counts> store(Handle handle, List<Whole> jobs, FieldSets fieldSets) {
    Map<JobRef, Whole> byRef = jobs.stream().collect(Collectors.toMap(Whole::ref, job -> job));
    Needs needs =
        new Needs(
            jobs.stream().<JobMessage>flatMap(job -> Stream.of(job.started, job.batch)).toList());
    Map<String, Category> categories = needs.hold(handle);
    WholeJobs books = new WholeJobs(handle);
    List<RunningJob> running = books.open(jobs.stream().map(Whole::ref).toList());
    if (running.isEmpty()) {
      return Map.of();
    }
    Writing writing = new Writing(handle, running.get(0), new Callbacks(List.of()), fieldSets);
    Map<JobRef, Counts> counts = new LinkedHashMap<>();
    Map<Identity, List<Row>> rows = new TreeMap<>(Identity.IN_LOCKING_ORDER);
    Map<RecordKind, RecordKind> kinds = new HashMap<>();
    for (RunningJob job : running) {
      Writing.Fellow fellow = new Writing.Fellow(job, new Counts());
      counts.put(job.ref(), fellow.counts());
      requireNonNull(byRef.get(job.ref())).batch.rows().stream()
          .flatMap(
              packed ->
                  packed
                      .withKind(kinds.computeIfAbsent(packed.kind(), kind -> kind))
                      .rowsAbove(0)
                      .stream())
          .sorted(Comparator.comparingLong(Row::number))
          .forEach(
              row -> {
                writing.fellows().put(row, fellow);
                rows.computeIfAbsent(Identity.of(row.kind()), identity -> new ArrayList<>())
                    .add(row);
              });
    }
    rows.forEach(
        (identity, some) ->
            check(Merge.apply(writing, identity, categories, some, false).warnings().isEmpty()));
    writing.overtakings().store(handle);
    Expiry.afterJob(handle, writing.job().folderId());
    books.end(
        counts.entrySet().stream()
            .map(job -> ended(requireNonNull(byRef.get(job.getKey())), job.getValue()))
            .toList(),
        writing.job().folderId());
    check(
        !new Parents(writing, List.of()).areAny()
            && JobEnd.buildIndexes(handle, writing.job().ref().id()).isEmpty());
    return counts;
  }

  private static boolean isPlain(Whole job) {
    JobRules rules = job.ref().rules();
    return job.ref().partitions() == 1
        && job.ref().ticket().attempt() == 0
        && job.batch.after() == 0
        && job.batch.upTo() > 0
        && job.batch.rejects().isEmpty()
        && job.findings.failure() == null
        && rules.syncShare() == JobRules.NO_SYNC
        && rules.replayOf().isEmpty()
        && !rules.ordered()
        && rules.history() == 0
        && rules.feed() == null
        && job.batch.rows().stream()
            .allMatch(packed -> packed.kind().action() == RecordKind.Action.UPSERT)
        && job.started.kinds().stream()
            .allMatch(kind -> kind.nesting() == null && !kind.sets(RecordKind.NodeProperty.PARENT));
  }

  private static WholeJobs.Ended ended(Whole job, Counts counts) {
    check(counts.total() == job.batch.upTo());
    boolean inVain = counts.get(Counts.Outcome.SUPERSEDED) == counts.total();
    return new WholeJobs.Ended(
        job.started,
        job.findings.and(
            new Findings(
                null, inVain ? Map.of(Findings.WARNING + Warnings.ALL_SUPERSEDED, 1L) : Map.of())),
        counts);
  }

  private static void check(boolean plain) {
    if (!plain) {
      throw new NotAlike();
    }
  }
}
