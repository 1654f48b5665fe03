package dev.spillway.ingest.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.ingest.plan.Planner;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.plan.Split;
import dev.spillway.ingest.work.Batcher;
import dev.spillway.ingest.work.RowsChannel;
import dev.spillway.ingest.work.SplitWorker;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Plans a job and works its splits, all in this process. */
public final class LocalRun {
  /** Mapping is recursive, and elements may nest as deeply as the limit allows. */
  public static final long STACK_SIZE = 16 << 20;

  private final Job job;
  private final RowsChannel channel;
  private final BlobStore blobs;
  private final LongConsumer progress;
  private final BooleanSupplier wanted;
  private final AtomicReference<@Nullable Throwable> crash = new AtomicReference<>();

  /**
   * Prepares a run.
   *
   * @param progress hears, from several threads, of the stored bytes that have been parsed
   * @param wanted false once the job has failed, so that its splits may be closed unfinished
   */
  public LocalRun(
      Job job,
      RowsChannel channel,
      BlobStore blobs,
      LongConsumer progress,
      BooleanSupplier wanted) {
    this.job = job;
    this.channel = channel;
    this.blobs = blobs;
    this.progress = progress;
    this.wanted = () -> crash.get() == null && wanted.getAsBoolean();
  }

  /** Returns when every message of the job has been handed to the channel. */
  public void run(int threads) throws InterruptedException {
    channel.send(0, job.started());
    // A few splits wait, so that no worker does; more would only hold memory.
    Semaphore room = new Semaphore(2 * threads);
    ExecutorService workers =
        Executors.newFixedThreadPool(threads, task -> new Thread(null, task, "worker", STACK_SIZE));
    Planner.Result plan;
    try {
      plan =
          job.plan()
              .publish(
                  work -> {
                    if (!wanted.getAsBoolean()) {
                      return false;
                    }
                    room.acquireUninterruptibly();
                    workers.execute(() -> work(work.reading(), work.split(), room));
                    return true;
                  });
    } finally {
      workers.shutdown();
      workers.awaitTermination(Long.MAX_VALUE, TimeUnit.DAYS);
    }
    Throwable thrown = crash.get();
    if (thrown != null) {
      throw thrown instanceof Failure failure
          ? failure
          : new IllegalStateException("a worker failed: " + thrown, thrown);
    }
    channel.send(0, new JobPlanned(job.ref(), plan.splits(), plan.findings()));
  }

  private void work(Reading reading, Split split, Semaphore room) {
    try {
      Batcher batcher =
          new Batcher(job.ref(), split.number(), job.mapping().kinds(), channel, wanted);
      Findings findings =
          new SplitWorker(reading, job.mapping(), job.ref().rules().maxRejects(), blobs, batcher)
              .work(split, progress);
      batcher.close(findings);
    } catch (RuntimeException | Error thrown) {
      crash.compareAndSet(null, thrown);
    } finally {
      room.release();
    }
  }
}
