package dev.spillway.ingest.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.send.Batcher;
import dev.spillway.ingest.send.RowsChannel;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Predicate;

/**
 * One load of one source with one mapping.
 *
 * @param started the message that announces it
 */
public record Job(JobStarted started, SplitSupplier plan, Mapping mapping) {
  public JobRef ref() {
    return started.job();
  }

  /** Works a split to its end, and closes it on every partition. */
  public void work(SourceSplit work, Batcher batcher, BlobStore blobs, LongConsumer progress) {
    batcher.close(
        new SplitWorker(work.reading(), mapping, ref().rules().maxRejects(), blobs, batcher)
            .work(work.split(), progress)
            .and(new Findings(work.split().cutShortBy(), Map.of())));
  }

  /** Creates the batcher of a split; see its constructor. */
  public Batcher batcher(
      SourceSplit work, long sent, RowsChannel channel, Predicate<Batcher> wanted) {
    return new Batcher(ref(), work.split().number(), started.kinds(), sent, channel, wanted);
  }
}
