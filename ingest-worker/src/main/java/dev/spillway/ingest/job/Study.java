package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.work.SplitWorker;
import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;

/**
 * What must be known of a whole source before its first record is sent.
 *
 * @param inferred whether Spillway made the mapping itself
 * @param contentHash empty unless some records have no key
 */
public record Study(Mapping mapping, boolean inferred, String contentHash) {
  private static final long WORTH_A_THREAD = 1 << 20;

  /** Follows the passes over a source. */
  @FunctionalInterface
  public interface Passes {
    /** Returns what is to be told of the bytes that are read, of so many in all. */
    LongConsumer begin(String activity, long bytes);
  }

  /** Infers a mapping unless one is given, and hashes the source if the mapping needs that. */
  public static Study of(
      Reading reading,
      Optional<Mapping> given,
      Hints hints,
      StoredTypes stored,
      int threads,
      Passes passes) {
    if (given.isPresent()) {
      boolean keyless = given.get().hasKeylessRecords();
      return new Study(
          given.get(),
          false,
          keyless ? hash(reading, passes.begin("Hashing", reading.source().size())) : "");
    }
    // A key is never guessed, so the hash is known to be needed, and can be taken meanwhile.
    AtomicBoolean over = new AtomicBoolean();
    FutureTask<String> hashing =
        new FutureTask<>(() -> hints.key().isEmpty() ? hash(reading, Content.until(over)) : "");
    if (reading.source().size() > WORTH_A_THREAD) {
      SplitWorker.threads("hasher").newThread(hashing).start();
    }
    try {
      LongConsumer progress = passes.begin("Inferring", reading.source().size() * hints.passes());
      Mapping mapping = new Inference(reading, hints, stored, threads, progress).infer().mapping();
      hashing.run();
      return new Study(mapping, true, hashing.get());
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.of("cannot hash the source", e);
    } finally {
      over.set(true);
    }
  }

  private static String hash(Reading reading, LongConsumer progress) {
    try {
      return Content.hash(reading.source(), progress);
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    }
  }
}
