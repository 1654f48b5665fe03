package dev.spillway.ingest.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.source.Content;
import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.util.Optional;
import java.util.function.LongConsumer;

/**
 * What must be known of a whole source before its first record is sent.
 *
 * @param inferred whether Spillway made the mapping itself
 * @param contentHash empty unless some records have no key
 */
public record Study(Mapping mapping, boolean inferred, String contentHash) {
  /** Follows the passes over a source. */
  @FunctionalInterface
  public interface Passes {
    /** Returns what is to be told of the bytes that are read, of so many in all. */
    LongConsumer begin(String activity, long bytes);
  }

  /** Infers a mapping unless one is given, and hashes the source if the mapping needs that. */
  public static Study of(
      Reading reading, Optional<Mapping> given, Hints hints, StoredTypes stored, Passes passes) {
    long size = reading.source().size();
    Mapping mapping =
        given.orElseGet(
            () ->
                new Inference(
                        reading, hints, stored, passes.begin("Inferring", size * hints.passes()))
                    .infer()
                    .mapping());
    try {
      return new Study(
          mapping,
          given.isEmpty(),
          mapping.hasKeylessRecords()
              ? Content.hash(reading.source(), passes.begin("Hashing", size))
              : "");
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    }
  }
}
