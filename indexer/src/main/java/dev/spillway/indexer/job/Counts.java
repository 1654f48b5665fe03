package dev.spillway.indexer.job;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** What became of some records. */
public final class Counts {
  /** What can become of a record. */
  public enum Outcome {
    CREATED,
    UPDATED,
    UNCHANGED,
    /** Later records or edits had already set, or deleted, all that it would have changed. */
    SUPERSEDED,
    DELETED,
    REJECTED;

    /** The name of its column, and its key in JSON. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Map<Outcome, Long> counts = new EnumMap<>(Outcome.class);

  public long get(Outcome outcome) {
    return counts.getOrDefault(outcome, 0L);
  }

  public long total() {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Those that are not 0, in brackets and after a space; the empty string if all are. */
  public String describe() {
    return Arrays.stream(Outcome.values())
        .filter(outcome -> get(outcome) > 0)
        .map(outcome -> Phrases.number(get(outcome)) + " " + outcome.label())
        .collect(joining(", ", " (", ")"))
        .replace(" ()", "");
  }

  public void add(Outcome outcome, long more) {
    counts.merge(outcome, more, Long::sum);
  }

  public void add(Counts more) {
    more.counts.forEach(this::add);
  }
}
