package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.send.Abandoned;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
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

  private final Job job;
  private final Destination to;
  private final LongConsumer progress;
  private final BooleanSupplier wanted;
  private final StoredSplits stored;
  private final AtomicReference<@Nullable Throwable> crash = new AtomicReference<>();

  /**
   * Prepares a run.
   *
   * @param progress hears, from several threads, of the stored bytes that have been parsed
   * @param wanted false once the job's failure is on record, so that its splits may be closed
   *     unfinished. To leave them open, it throws {@link Abandoned}.
   */
  public LocalRun(
      Job job, StoredSplits stored, Destination to, LongConsumer progress, BooleanSupplier wanted) {
    this.stored = stored;
    this.job = job;
    this.to = to;
    this.progress = progress;
    this.wanted =
        () -> {
          if (crash.get() != null) {
            throw new Abandoned();
          }
          return wanted.getAsBoolean();
        };
  }

  /** Returns when every message of the job has been handed to the channel. */
  public void run(int threads) throws InterruptedException {
    to.channel().send(job.started());
    // A few splits wait, so that no worker does; more would only hold memory.
    Semaphore room = new Semaphore(2 * threads);
    ExecutorService workers =
        Executors.newFixedThreadPool(
            job.ref().rules().ordered() ? 1 : threads, SplitWorker.threads("worker"));
    Splitter.Result plan = null;
    try {
      plan =
          job.publish(
              work -> {
                if (!wanted.getAsBoolean()) {
                  return false;
                }
                room.acquireUninterruptibly();
                workers.execute(() -> work(work, room));
                return true;
              },
              stored,
              to);
    } catch (Abandoned abandoned) {
      crash.compareAndSet(null, abandoned);
    } finally {
      workers.shutdown();
      workers.awaitTermination(Long.MAX_VALUE, TimeUnit.DAYS);
    }
    Throwable thrown = crash.get();
    if (thrown instanceof Failure || thrown instanceof Abandoned) {
      throw (RuntimeException) thrown;
    } else if (thrown != null || plan == null) {
      throw new IllegalStateException("a worker failed: " + thrown, thrown);
    }
    to.channel().send(job.planned(plan));
  }

  private void work(SourceSplit work, Semaphore room) {
    Split split = work.split();
    long sent = stored.of(split.number());
    try {
      if (sent != StoredSplits.ALL) {
        job.work(work, sent, to, batcher -> wanted.getAsBoolean(), progress);
      } else {
        progress.accept(split.storedBytes());
      }
    } catch (RuntimeException | Error thrown) {
      crash.compareAndSet(null, thrown);
    } finally {
      split.release();
      room.release();
    }
  }
}
