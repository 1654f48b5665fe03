package dev.spillway.common.message;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What a planner or worker found besides records.
 *
 * @param failure why it could not go on, if it could not
 * @param tally counts that add up over a job, keyed {@code topic:name}
 */
public record Findings(@Nullable String failure, Map<String, Long> tally) {
  public static final Findings NONE = new Findings(null, Map.of());

  /** Counts the repairs of a kind. */
  public static final String REPAIRED = "repaired:";

  /** Counts the elements at a path that lie beside the records. */
  public static final String BESIDE = "beside:";

  /** Counts the values at a path that belong to the ancestors of inferred records. */
  public static final String ABOVE = "above:";

  /** Counts the values of a source with inferred records, by whether they are in those. */
  public static final String VALUES_INSIDE = "values:inside";

  public static final String VALUES_OUTSIDE = "values:outside";

  /** Counts the elements at a record path that no entry's condition has taken. */
  public static final String UNTAKEN = "untaken:";

  /** Counts the values of an attribute that could not be read, and have become null. */
  public static final String UNREAD = "unread:";

  /** Counts the records of a category. */
  public static final String CATEGORY = "category:";

  /**
   * Counts the records in which a path found something; the name is the category, a tab, and the
   * path.
   */
  public static final String MATCHED = "matched:";

  /**
   * Counts suggestions for a path that found nothing; the name is as above, a tab, and the
   * suggestion.
   */
  public static final String NEAREST = "nearest:";

  /** Counts how often there was cause for a warning, whose text is the name. */
  public static final String WARNING = "warning:";

  /** Counts the records that the workers numbered, against which those stored are checked. */
  public static final String NUMBERED = "numbered:";

  /** Suggests a key for a feed; the name is what follows {@code --key}. */
  public static final String KEY = "key:";

  /** Names the source's root element. */
  public static final String ROOT = "root:";

  /** Names it again if a record path of the mapping starts with it. */
  public static final String MAPPED_ROOT = "mapped root:";

  private static final int PATHS_SHOWN = 10;

  /** The failure of a job with more rejects than it allows. */
  public static String tooManyRejects(long allowed) {
    return "more than "
        + Phrases.count(allowed, "record")
        + " had to be rejected\nMend the cause, or allow more with --max-rejects.";
  }

  public static Findings failed(String failure) {
    return new Findings(failure, Map.of());
  }

  /** Adds up the tallies, and keeps the first failure. */
  public Findings and(Findings later) {
    Map<String, Long> sum = new TreeMap<>(tally);
    later.tally.forEach((key, count) -> sum.merge(key, count, Long::sum));
    return new Findings(failure != null ? failure : later.failure, sum);
  }

  /** The counts of one topic, by name. */
  public Map<String, Long> counts(String topic) {
    Map<String, Long> counts = new TreeMap<>();
    tally.forEach(
        (key, count) -> {
          if (key.startsWith(topic)) {
            counts.put(key.substring(topic.length()), count);
          }
        });
    return counts;
  }

  /** The doubts and repairs, which are never silent. */
  public List<String> warnings() {
    List<String> said = new ArrayList<>();
    counts(WARNING).keySet().forEach(warning -> said.add("warning: " + warning));
    counts(REPAIRED)
        .forEach((repair, count) -> said.add(Phrases.count(count, "repair") + " of " + repair));
    counts(UNREAD)
        .forEach(
            (attribute, count) ->
                said.add(
                    "warning: "
                        + Phrases.count(count, "value")
                        + " of "
                        + attribute
                        + " could not be read, and became null; ExtendedData keeps what was written"));
    counts(UNTAKEN)
        .forEach(
            (path, count) ->
                said.add(
                    Phrases.count(count, "element")
                        + " at "
                        + path
                        + " met no entry's \"where\", and "
                        + (count == 1 ? "was" : "were")
                        + " passed over"));
    return said;
  }

  /** Warns of the paths that found nothing, which are mostly slips. */
  public List<String> idlePaths() {
    return counts(MATCHED).entrySet().stream()
        .filter(path -> path.getValue() == 0)
        .map(Map.Entry::getKey)
        .map(this::idlePath)
        .toList();
  }

  /**
   * Says what of a source is in no record, if anything is; {@code source} names it in a command.
   */
  public Optional<String> leftOut(String source) {
    List<String> lines = new ArrayList<>();
    listed(BESIDE).ifPresent(paths -> lines.add("Beside the records, and not loaded: " + paths));
    listed(ABOVE).ifPresent(paths -> lines.add("Above the records, and not loaded: " + paths));
    long outside = tally.getOrDefault(VALUES_OUTSIDE, 0L);
    if (outside > 0) {
      long percent = 100 * outside / (outside + tally.getOrDefault(VALUES_INSIDE, 0L));
      String root = counts(ROOT).keySet().stream().findFirst().orElse("").toLowerCase(Locale.ROOT);
      lines.add(
          "That is "
              + Phrases.count(outside, "value")
              + ", "
              + (percent == 0 ? "under 1" : percent)
              + "% of the source's. A feed keeps all: "
              + Phrases.command(
                  "load "
                      + Phrases.argument(source)
                      + " --feed "
                      + (root.matches("[a-z][a-z0-9_]{0,29}") ? root : "NAME")));
    }
    return lines.isEmpty() ? Optional.empty() : Optional.of(String.join("\n", lines));
  }

  private Optional<String> listed(String topic) {
    Map<String, Long> paths = counts(topic);
    String shown =
        paths.entrySet().stream()
            .limit(PATHS_SHOWN)
            .map(
                path ->
                    path.getKey()
                        + (path.getValue() > 1 ? " (" + Phrases.number(path.getValue()) + ")" : ""))
            .collect(joining(", "));
    return paths.isEmpty()
        ? Optional.empty()
        : Optional.of(shown + (paths.size() > PATHS_SHOWN ? " and more" : ""));
  }

  /** All that is worth saying; that a path found nothing, only if {@code complete}. */
  public List<String> remarks(boolean complete) {
    List<String> said = warnings();
    said.addAll(complete ? idlePaths() : List.of());
    leftOut("SOURCE").ifPresent(said::add);
    return said;
  }

  private String idlePath(String name) {
    String[] categoryAndPath = name.split("\t", 2);
    String nearest =
        counts(NEAREST + name + "\t").keySet().stream()
            .findFirst()
            .map(path -> "\nDid you mean " + path + "?")
            .orElse("");
    return "warning: the path "
        + categoryAndPath[1]
        + " found nothing in any "
        + categoryAndPath[0]
        + nearest;
  }

  public void writeTo(WireWriter out) {
    out.text(failure)
        .list(
            new TreeMap<>(tally).entrySet(),
            (entry, to) -> to.text(entry.getKey()).number(entry.getValue()));
  }

  public static Findings read(WireReader in) {
    String failure = in.textOrNull();
    Map<String, Long> tally = new TreeMap<>();
    in.list(from -> Map.entry(from.text(), from.number()))
        .forEach(entry -> tally.put(entry.getKey(), entry.getValue()));
    return new Findings(failure, tally);
  }
}
