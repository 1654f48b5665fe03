package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Takes the hash of a source's content, if it can while the source is being inferred. */
final class Hashing implements AutoCloseable {
  private static final long WORTH_A_THREAD = 1 << 20;

  private final Reading reading;
  private final AtomicBoolean over = new AtomicBoolean();
  private @Nullable FutureTask<String> meanwhile;

  /** Takes whether the hash is sure to be needed. */
  Hashing(Reading reading, boolean needed) {
    this.reading = reading;
    try {
      // Two decompressors at once might not fit the heap.
      if (needed && reading.source().size() > WORTH_A_THREAD && Content.isPlain(reading.source())) {
        meanwhile = new FutureTask<>(() -> Content.hash(reading.source(), Content.until(over)));
        SplitWorker.threads("hasher").newThread(meanwhile).start();
      }
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    }
  }

  String result(SourceAnalysis.Passes passes) {
    try {
      return meanwhile != null
          ? meanwhile.get()
          : Content.hash(reading.source(), passes.begin("Hashing", reading.source().size()));
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.input(reading.source().name() + ": " + Failure.reason(e));
    }
  }

  @Override
  public void close() {
    over.set(true);
  }
}
