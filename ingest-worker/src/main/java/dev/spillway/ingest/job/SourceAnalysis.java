package dev.spillway.ingest.job;

import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.source.Rereadable;
import dev.spillway.ingest.split.Reading;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What must be known of a whole source before its first record is sent.
 *
 * @param inferred whether Spillway made the mapping itself
 * @param feed null unless the mapping is that of a feed
 * @param contentHash empty unless some records have no key
 * @param frame see {@link Frame}
 */
public record SourceAnalysis(
    Mapping mapping,
    boolean inferred,
    String contentHash,
    String frame,
    FeedInference.@Nullable Grown feed) {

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
    if (given.isEmpty() || given.get().hasKeylessRecords()) {
      Rereadable.expect(reading.source(), reading.options().tempFiles());
    }
    // A key is never guessed, so the hash is known to be needed, and can be taken meanwhile.
    try (Hashing hashing = new Hashing(reading, given.isEmpty() && hints.key().isEmpty())) {
      Mapping mapping =
          given.orElseGet(
              () ->
                  new Inference(
                          reading,
                          hints,
                          stored,
                          threads,
                          passes.begin("Inferring", reading.source().size() * hints.passes()))
                      .infer()
                      .mapping());
      return new SourceAnalysis(
          mapping,
          given.isEmpty(),
          mapping.hasKeylessRecords() ? hashing.result(passes) : "",
          Frame.of(reading, mapping, passes),
          null);
    }
  }
}
