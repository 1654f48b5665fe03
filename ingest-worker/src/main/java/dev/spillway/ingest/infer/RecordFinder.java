package dev.spillway.ingest.infer;

import dev.spillway.xml.split.Survey.Elements;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Decides from a survey which elements are the records. */
final class RecordFinder {
  /** Repeating elements this large are groups of records, not records. */
  private static final long LARGEST_RECORD = 8 << 20;

  private record Candidate(List<String> path, Elements elements) {}

  private RecordFinder() {}

  /**
   * Returns the local names that lead to each kind of record; none if there is only an empty root.
   *
   * @param wereRecords says whether such elements were the records of an earlier source. They then
   *     are again, however few or many this one has.
   */
  static List<List<String>> find(Elements top, Predicate<List<String>> wereRecords) {
    List<List<String>> found = find(top);
    List<List<String>> remembered = new ArrayList<>();
    // A root was a record only because its document showed no list.
    recall(
        top,
        List.of(),
        path -> (path.size() > 1 || found.contains(path)) && wereRecords.test(path),
        remembered);
    List<List<String>> all = new ArrayList<>(found);
    all.removeIf(
        path ->
            !remembered.contains(path)
                && remembered.stream()
                    .anyMatch(other -> isAround(path, other) || isAround(other, path)));
    remembered.stream().filter(path -> !found.contains(path)).forEach(all::add);
    return all;
  }

  private static void recall(
      Elements parent,
      List<String> above,
      Predicate<List<String>> wereRecords,
      List<List<String>> remembered) {
    for (Elements child : parent.children()) {
      List<String> path = append(above, child.name());
      if (!isGroup(child, false) && wereRecords.test(path)) {
        remembered.add(path);
      } else {
        recall(child, path, wereRecords, remembered);
      }
    }
  }

  private static boolean isAround(List<String> outer, List<String> inner) {
    return outer.size() < inner.size() && inner.subList(0, outer.size()).equals(outer);
  }

  private static List<List<String>> find(Elements top) {
    List<Candidate> repeating = new ArrayList<>();
    collect(top, List.of(), repeating);
    long all = top.children().stream().mapToLong(Elements::bytes).sum();
    long covered = repeating.stream().mapToLong(candidate -> candidate.elements().bytes()).sum();
    // A few repeating fields in a document that is mostly something else do not make it a list.
    boolean isList =
        3 * covered >= all
            || repeating.stream().anyMatch(candidate -> !isMereValue(candidate.elements()));
    if (repeating.isEmpty() || !isList) {
      return single(top);
    }
    Candidate main =
        Collections.max(
            repeating, Comparator.comparingLong(candidate -> candidate.elements().bytes()));
    return repeating.stream()
        .filter(candidate -> candidate.equals(main) || standsBeside(candidate, main))
        .map(Candidate::path)
        .toList();
  }

  private static void collect(Elements parent, List<String> above, List<Candidate> repeating) {
    for (Elements child : parent.children()) {
      List<String> path = append(above, child.name());
      if ((child.repeats() || isOnlyItem(child, parent, above.size()))
          && !isGroup(child, above.isEmpty())) {
        repeating.add(new Candidate(path, child));
      } else {
        collect(child, path, repeating);
      }
    }
  }

  /** Whether this is the one item of a root that is named for its items, as product in products. */
  private static boolean isOnlyItem(Elements child, Elements parent, int depth) {
    String item = child.name().toLowerCase(Locale.ROOT).replaceFirst("y$", "");
    return depth == 1
        && parent.children().size() == 1
        && parent.name().toLowerCase(Locale.ROOT).startsWith(item)
        && !isMereValue(child)
        && !onlyWraps(child);
  }

  private static boolean isGroup(Elements elements, boolean isRoot) {
    return (isRoot && (onlyWraps(elements) || isMostlyAList(elements)))
        || (elements.bytes() / elements.count() > LARGEST_RECORD && holdsMany(elements));
  }

  private static boolean onlyWraps(Elements elements) {
    return elements.children().size() == 1
        && elements.children().get(0).repeats()
        && !isMereValue(elements.children().get(0));
  }

  /**
   * Whether the first of some joined documents is a long list with a header, and not one record.
   */
  private static boolean isMostlyAList(Elements root) {
    return root.children().stream()
        .anyMatch(
            child ->
                child.count() >= 5
                    && !isMereValue(child)
                    && 4 * child.bytes() >= 3 * root.bytesOfFirst());
  }

  private static boolean holdsMany(Elements elements) {
    return elements.children().stream()
        .anyMatch(
            child ->
                (child.repeats()
                        && (child.count() > 1000 || !isMereValue(child))
                        && child.bytes() / child.count() < 1 << 20
                        && 2 * child.bytes() > elements.bytesOfFirst())
                    || holdsMany(child));
  }

  /** Whether these are records too, and not a list in a header. */
  private static boolean standsBeside(Candidate other, Candidate main) {
    boolean weighty = 10 * other.elements().bytes() >= main.elements().bytes();
    if (isMereValue(other.elements())) {
      return weighty && isMereValue(main.elements());
    }
    return other.path().size() <= main.path().size() || weighty;
  }

  private static boolean isMereValue(Elements elements) {
    return elements.children().isEmpty() && elements.hasText();
  }

  /**
   * In a document of one record, that is the root's only child if it has fields, and else the root.
   */
  private static List<List<String>> single(Elements top) {
    List<List<String>> paths = new ArrayList<>();
    for (Elements root : top.children()) {
      List<Elements> children = root.children();
      if (children.size() == 1 && !isMereValue(children.get(0)) && !root.hasText()) {
        paths.add(List.of(root.name(), children.get(0).name()));
      } else if (!children.isEmpty() || root.hasText()) {
        paths.add(List.of(root.name()));
      }
    }
    return paths;
  }

  private static List<String> append(List<String> path, String name) {
    return Stream.concat(path.stream(), Stream.of(name)).toList();
  }
}
