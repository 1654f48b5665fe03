package dev.spillway.ingest.job;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.ingest.convert.Reloading;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.send.Batcher;
import dev.spillway.ingest.send.RowsChannel;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Splitter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * One load of one source with one mapping.
 *
 * @param started the message that announces it
 * @param frame see {@link Frame}; empty if the job has none
 * @param doubts the planner's warnings
 */
public record Job(
    JobStarted started, SplitSupplier splits, Mapping mapping, String frame, Findings doubts) {
  public JobRef ref() {
    return started.job();
  }

  /** The same with further warnings of its planner. */
  public Job doubting(Findings more) {
    return new Job(started, splits, mapping, frame, doubts.and(more));
  }

  /** The message that says that all splits have been published. */
  public JobPlanned planned(Splitter.Result result) {
    return new JobPlanned(ref(), result.splits(), result.findings().and(doubts));
  }

  /**
   * Publishes the splits, and works the groups of a source that is cut as it passes them.
   *
   * @param publish see {@link Splitter#cut}
   */
  public Splitter.Result publish(
      Predicate<SourceSplit> publish, StoredSplits stored, Destination to) {
    AtomicReference<BooleanSupplier> wanted = new AtomicReference<>(() -> true);
    return splits.publish(
        split -> requireNonNull(wanted.get()).getAsBoolean() && publish.test(split),
        (reading, walk) -> {
          Batcher batcher = batcher(0, stored.of(0), to, unused -> true);
          SplitWorker worker = worker(reading, to, batcher);
          wanted.set(worker::wantsMore);
          List<Splitter.Result> result = new ArrayList<>(1);
          batcher.close(
              worker.workGroups(
                  groups -> {
                    result.add(walk.apply(groups));
                    return new Findings(result.get(0).findings().failure(), Map.of());
                  }));
          return result.get(0);
        });
  }

  /**
   * Works a split to its end, and closes it on every partition.
   *
   * @param sent how many of its first records need not be sent
   * @param wanted is asked after each record; see {@link Batcher}
   * @param progress hears of the stored bytes that have been parsed
   */
  public void work(
      SourceSplit work,
      long sent,
      Destination to,
      Predicate<Batcher> wanted,
      LongConsumer progress) {
    Batcher batcher = batcher(work.split().number(), sent, to, wanted);
    batcher.close(
        worker(work.reading(), to, batcher)
            .work(
                work.split(),
                progress.andThen(bytes -> to.metrics().record(Metric.SOURCE_BYTES, bytes)))
            .and(new Findings(work.split().cutShortBy(), Map.of())));
  }

  private SplitWorker worker(Reading reading, Destination to, Batcher batcher) {
    return new SplitWorker(
        reading,
        mapping,
        ref().rules().maxRejects(),
        to.blobs(),
        batcher,
        new Reloading(
            frame.isEmpty() && mapping.hasGroups() ? ref().contentHash() : frame, to.known()));
  }

  private Batcher batcher(int split, long sent, Destination to, Predicate<Batcher> wanted) {
    RowsChannel measured =
        message -> {
          to.channel().send(message);
          if (message instanceof Batch batch) {
            to.metrics().record(Metric.SENT_REJECTS, batch.rejects().size());
            // Each partition's batches cover all the numbers.
            to.metrics()
                .record(
                    Metric.SENT_RECORDS, batch.partition() == 0 ? batch.upTo() - batch.after() : 0);
          }
        };
    return new Batcher(ref(), split, started.kinds(), sent, measured, wanted);
  }
}
