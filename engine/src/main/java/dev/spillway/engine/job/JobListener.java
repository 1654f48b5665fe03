package dev.spillway.engine.job;

import dev.spillway.common.message.JobRef;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.job.JobStatus;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Hears how jobs go. Each method does nothing unless it is overridden. */
public interface JobListener {
  JobListener NONE = new JobListener() {};

  /** Hears how far one pass over a source is. */
  @FunctionalInterface
  interface Pass {
    /** Takes the totals so far; {@code records} is negative if the pass counts none. */
    void reached(long bytes, long records);

    /** The same for a pass that only tells of more bytes, from any thread. */
    default LongConsumer adding() {
      AtomicLong sum = new AtomicLong();
      return bytes -> reached(sum.addAndGet(bytes), -1);
    }
  }

  /** A pass over so many bytes begins, such as "Inferring" or "Loading". */
  default Pass progress(String activity, long bytes) {
    return (done, records) -> {};
  }

  default void warning(String text) {}

  /** One of the warnings that a job will end with is known before it stores anything. */
  default void doubt(JobRef job, String warning) {}

  /** A job that is waited for has not ended yet. */
  default void waiting(JobStatus job) throws IOException {}

  /** Jobs end in the order of their files; {@code name} is what the user calls the source. */
  default void ended(JobStatus job, String name, Duration took) throws IOException {}

  /** A dry run has tried a source. All its changes can be read until this returns. */
  default void foreseen(Forecast forecast, Changes all) throws IOException {}

  /** The process is ending, and first undoes a job that it has cancelled. */
  default void undoingStopped(String job) {}

  /**
   * The process is ending, and has cancelled these jobs of its own. What they have stored stays.
   */
  default void stopped(List<String> jobs) {}
}
