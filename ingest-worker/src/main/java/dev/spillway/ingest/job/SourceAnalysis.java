package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.split.Reading;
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
public record SourceAnalysis(Mapping mapping, boolean inferred, String contentHash) {
  private static final long WORTH_A_THREAD = 1 << 20;

  /** Follows the passes over a source. */
  @FunctionalInterface
  public interface Passes {
    /** Returns what is to be told of the bytes that are read, of so many in all. */
    LongConsumer begin(String activity, long bytes);
  }

  /** Infers a mapping unless one is given, and hashes the source if the mapping needs that. */
  public static SourceAnalysis of(
      Reading reading,
      Optional<Mapping> given,
      Hints hints,
      StoredTypes stored,
      int threads,
      Passes passes) {
    long size = reading.source().size();
    AtomicBoolean over = new AtomicBoolean();
    try {
      // A key is never guessed, so the hash is known to be needed, and can be taken meanwhile. Two
      // decompressors at once might not fit the heap.
      boolean meanwhile =
          given.isEmpty()
              && hints.key().isEmpty()
              && size > WORTH_A_THREAD
              && Content.isPlain(reading.source());
      FutureTask<String> hashing =
          new FutureTask<>(() -> Content.hash(reading.source(), Content.until(over)));
      if (meanwhile) {
        SplitWorker.threads("hasher").newThread(hashing).start();
      }
      Mapping mapping =
          given.orElseGet(
              () ->
                  new Inference(
                          reading,
                          hints,
                          stored,
                          threads,
                          passes.begin("Inferring", size * hints.passes()))
                      .infer()
                      .mapping());
      String hash =
          !mapping.hasKeylessRecords()
              ? ""
              : meanwhile
                  ? hashing.get()
                  : Content.hash(reading.source(), passes.begin("Hashing", size));
      return new SourceAnalysis(mapping, given.isEmpty(), hash);
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    } catch (ExecutionException | InterruptedException e) {
      throw Failure.input(reading.source().name() + ": " + Failure.reason(e));
    } finally {
      over.set(true);
    }
  }
}
