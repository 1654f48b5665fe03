package dev.spillway.ingest.cluster;

import dev.spillway.common.message.Batch;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.SourceSplit;
import dev.spillway.ingest.send.Batcher;
import dev.spillway.ingest.send.RowsChannel;
import java.util.function.Consumer;

/** Works splits into a channel, and measures that. */
record Sending(WorkerContext place, RowsChannel channel) {
  /**
   * Works a split.
   *
   * @param sent how many of its first records need not be sent
   * @param between runs after each record, and may end the work by throwing
   */
  void work(Job job, SourceSplit work, long sent, Consumer<Batcher> between) {
    Metrics metrics = place.metrics();
    RowsChannel measured =
        message -> {
          channel.send(message);
          if (message instanceof Batch batch) {
            metrics.record(Metric.SENT_REJECTS, batch.rejects().size());
            // Each partition's batches cover all the numbers.
            metrics.record(
                Metric.SENT_RECORDS, batch.partition() == 0 ? batch.upTo() - batch.after() : 0);
          }
        };
    Batcher batcher =
        job.batcher(
            work,
            sent,
            measured,
            sofar -> {
              between.accept(sofar);
              return true;
            });
    job.work(work, batcher, place.blobs(), bytes -> metrics.record(Metric.SOURCE_BYTES, bytes));
  }
}
