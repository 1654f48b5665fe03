package dev.spillway.ingest.job;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.monitor.Metric;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.send.Batcher;
import dev.spillway.ingest.send.RowsChannel;
import dev.spillway.ingest.split.Splitter;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * One load of one source with one mapping.
 *
 * @param started the message that announces it
 * @param doubts the planner's warnings
 */
public record Job(JobStarted started, SplitSupplier splits, Mapping mapping, Findings doubts) {
  public JobRef ref() {
    return started.job();
  }

  /** The message that says that all splits have been published. */
  public JobPlanned planned(Splitter.Result result) {
    return new JobPlanned(ref(), result.splits(), result.findings().and(doubts));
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
    Batcher batcher =
        new Batcher(ref(), work.split().number(), started.kinds(), sent, measured, wanted);
    batcher.close(
        new SplitWorker(work.reading(), mapping, ref().rules().maxRejects(), to.blobs(), batcher)
            .work(
                work.split(),
                progress.andThen(bytes -> to.metrics().record(Metric.SOURCE_BYTES, bytes)))
            .and(new Findings(work.split().cutShortBy(), Map.of())));
  }
}
