package dev.spillway.ingest.split;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.split.Outline;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import javax.xml.XMLConstants;

/** Counts the elements outside the records, to name them in the summary or when nothing matches. */
final class OutsideRecords implements Outline {
  private static final int MOST_PATHS = 200;
  private static final int PATHS_SHOWN = 20;

  private static final class Open {
    final String path;
    final Map<String, Long> childrenWithoutRecords = new LinkedHashMap<>();
    final List<String> values = new ArrayList<>();
    boolean hasText;
    boolean holdsRecords;

    Open(String path) {
      this.path = path;
    }
  }

  private final Deque<Open> open = new ArrayDeque<>(List.of(new Open("")));
  private final Map<String, Long> seen = new LinkedHashMap<>();
  private final Map<String, Long> beside = new LinkedHashMap<>();
  private final Map<String, Long> above = new LinkedHashMap<>();
  private long values;
  private String root = "";
  private boolean anyRecord;
  private boolean rootHasContent;

  @Override
  public void open(StartTag tag) {
    rootHasContent |= open.size() > 1;
    root = root.isEmpty() ? tag.localName() : root;
    String above = open.element().path;
    String path = above.length() > 1000 ? above : above + "/" + tag.qName();
    count(seen, path, 1);
    open.push(new Open(path));
    for (int i = 0; i < tag.attributeCount(); i++) {
      if (!tag.attributeUri(i).equals(XMLConstants.W3C_XML_SCHEMA_INSTANCE_NS_URI)) {
        open.element().values.add(path + "/@" + tag.attributeQName(i));
      }
    }
  }

  @Override
  public void hasText() {
    Open element = open.element();
    if (!element.hasText) {
      element.hasText = true;
      element.values.add(element.path);
    }
  }

  @Override
  public void close() {
    Open closed = open.pop();
    values += closed.values.size();
    if (closed.holdsRecords) {
      closed.values.forEach(path -> count(above, path, 1));
      closed.childrenWithoutRecords.forEach((path, count) -> count(beside, path, count));
      open.element().holdsRecords = true;
    } else {
      count(open.element().childrenWithoutRecords, closed.path, 1);
    }
  }

  @Override
  public boolean wantsText() {
    return !anyRecord && !rootHasContent && open.element().hasText;
  }

  @Override
  public void text(char[] text, int start, int length) {
    rootHasContent |= !new String(text, start, length).isBlank();
  }

  void record() {
    anyRecord = true;
    open.element().holdsRecords = true;
  }

  /**
   * The outermost elements that hold no record, and that no path of the mapping names, as a tally.
   */
  Map<String, Long> beside(Mapping mapping) {
    Map<String, Long> all = new LinkedHashMap<>(beside);
    open.stream()
        .filter(element -> element.holdsRecords)
        .forEach(
            element ->
                element.childrenWithoutRecords.forEach((path, count) -> count(all, path, count)));
    Set<String> named =
        mapping.outsidePaths().stream()
            .flatMap(path -> path.steps().stream())
            .filter(step -> !step.attribute())
            .map(step -> step.name().localName())
            .collect(toSet());
    all.keySet().removeIf(path -> named.contains(path.replaceFirst(".*[/:]", "")));
    Map<String, Long> tally = new TreeMap<>();
    all.forEach((path, count) -> tally.put(Findings.BESIDE + path, count));
    return tally;
  }

  /**
   * How many values the elements have had that are closed, and where those of the records'
   * ancestors are, as a tally.
   */
  Map<String, Long> values() {
    Map<String, Long> tally = new TreeMap<>(Map.of(Findings.VALUES_OUTSIDE, values));
    above.forEach((path, count) -> tally.put(Findings.ABOVE + path, count));
    return tally;
  }

  /** The root element, as a tally; none if it is itself the record. */
  Map<String, Long> root(Mapping mapping) {
    boolean mapped =
        mapping.records().stream()
            .flatMap(record -> record.path().steps().stream().limit(1))
            .anyMatch(first -> !first.anyDepth() && first.name().localName().equals(root));
    return root.isEmpty()
        ? Map.of()
        : mapped
            ? Map.of(Findings.ROOT + root, 1L, Findings.MAPPED_ROOT + root, 1L)
            : Map.of(Findings.ROOT + root, 1L);
  }

  /** Says what the source holds, if that is something but no record. */
  Optional<String> nothingMatched(Mapping mapping) {
    if (anyRecord
        || !rootHasContent
        || mapping.allowEmpty()
        || mapping.groups().size() == mapping.records().size()) {
      return Optional.empty();
    }
    String wanted =
        mapping.records().stream()
            .filter(record -> !record.group())
            .map(record -> record.path().text())
            .collect(joining(" or "));
    String held =
        seen.entrySet().stream()
            .sorted(
                Comparator.comparingLong(
                    entry -> entry.getKey().chars().filter(c -> c == '/').count()))
            .limit(PATHS_SHOWN)
            .map(entry -> "\n  " + entry.getKey() + " (" + Phrases.number(entry.getValue()) + ")")
            .collect(joining());
    return Optional.of(
        "no element matches "
            + wanted
            + "; the source holds:"
            + held
            + (seen.size() > PATHS_SHOWN ? "\n  ..." : "")
            + "\nName one of these as the record path, or put allow_empty: true into the mapping.");
  }

  private static void count(Map<String, Long> counts, String path, long more) {
    if (counts.size() < MOST_PATHS || counts.containsKey(path)) {
      counts.merge(path, more, Long::sum);
    }
  }
}
