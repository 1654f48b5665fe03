package dev.spillway.ingest.feed;

import dev.spillway.ingest.census.Seen;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Finds siblings that have many names and one shape. They share a table, in which the name is a
 * value.
 */
final class Families {
  private static final int ALIKE = 12;
  private static final int SERIES = 10;
  private static final int TOO_MANY = 200;

  private Families() {}

  /**
   * Returns those of some new names that are a family; none if there is none.
   *
   * @param known the local names that already have parts in their parent
   * @param parents how many of those were seen
   */
  static List<Seen> among(List<Seen> fresh, List<String> known, long parents) {
    List<List<Seen>> found = new ArrayList<>();
    fresh.stream()
        .collect(
            Collectors.groupingBy(
                child -> skeleton(child.name().localName()), TreeMap::new, Collectors.toList()))
        .forEach(
            (skeleton, series) -> {
              long earlier = known.stream().filter(name -> skeleton(name).equals(skeleton)).count();
              if (skeleton.contains("#") && isSeries(series, earlier, parents)) {
                found.add(series);
              }
            });
    fresh.stream()
        .filter(Seen::hasChildren)
        .collect(
            Collectors.groupingBy(
                child -> String.join(" ", new TreeSet<>(child.fields())),
                TreeMap::new,
                Collectors.toList()))
        .values()
        .stream()
        .filter(
            alike ->
                alike.size() >= ALIKE
                    && alike.get(0).fields().size() > 1
                    && (parents <= 2 || !areDense(alike, parents) || repeat(alike)))
        .forEach(found::add);
    List<Seen> leaves =
        fresh.stream().filter(child -> 2 * child.leaves() > child.runs().count()).toList();
    for (String attribute :
        leaves.stream()
            .flatMap(leaf -> leaf.fields().stream())
            .filter(field -> field.startsWith("@"))
            .collect(Collectors.toCollection(TreeSet::new))) {
      List<Seen> facts =
          fresh.stream()
              .filter(
                  child ->
                      child.fields().contains(attribute)
                          && child.withOnlyChildren() < child.runs().count())
              .toList();
      if (facts.size() >= ALIKE
          && (repeat(facts)
              || (parents <= 2 && facts.size() >= 4 * ALIKE)
              || attribute.endsWith("Ref"))) {
        found.add(facts);
      }
    }
    if (fresh.stream().anyMatch(child -> child.name().localName().equals(Seen.OTHERS))
        || (fresh.size() > TOO_MANY
            && (parents == 1 || 10 * uses(fresh) < parents * fresh.size()))) {
      found.add(
          fresh.stream()
              .filter(
                  child ->
                      parents < 10
                          || 2 * child.runs().parents() < parents
                          || child.name().localName().equals(Seen.OTHERS))
              .toList());
    }
    List<Seen> largest = found.stream().max(Comparator.comparingInt(List::size)).orElse(List.of());
    Set<String> fields =
        largest.stream().flatMap(member -> member.fields().stream()).collect(Collectors.toSet());
    return fresh.stream()
        .filter(
            child ->
                largest.contains(child)
                    || (!fields.isEmpty()
                        && !child.fields().isEmpty()
                        && fields.containsAll(child.fields())
                        && overlap(fields, child.fields())))
        .toList();
  }

  /** Whether a new name belongs to a family whose members have had these fields. */
  static boolean fits(Seen child, Set<String> fields) {
    return child.name().localName().equals(Seen.OTHERS)
        || (fields.isEmpty()
            ? child.fields().isEmpty()
            : !child.fields().isEmpty() && overlap(child.fields(), fields));
  }

  /** Whether more than half of the smaller set is in the other. */
  static boolean overlap(Set<String> some, Set<String> others) {
    return 2 * some.stream().filter(others::contains).count()
        > Math.min(some.size(), others.size());
  }

  /** Line1 to Line12 in every record are fields. Ids and dates are not. */
  private static boolean isSeries(List<Seen> series, long earlier, long parents) {
    boolean longNumbers =
        series.stream()
            .allMatch(child -> child.name().localName().replaceAll("_x00|\\D", "").length() >= 4);
    boolean fields =
        parents > 1 && areDense(series, parents) && series.stream().noneMatch(Seen::hasChildren);
    return !fields
        && (longNumbers
            ? series.size() + earlier >= 3
            : series.size() >= (parents > 1 || series.get(0).hasChildren() ? SERIES : 3 * SERIES));
  }

  private static boolean areDense(List<Seen> all, long parents) {
    return 2 * uses(all) > parents * all.size();
  }

  private static long uses(List<Seen> all) {
    return all.stream().mapToLong(child -> child.runs().parents()).sum();
  }

  private static boolean repeat(List<Seen> all) {
    return 4 * all.stream().filter(Seen::repeats).count() >= all.size();
  }

  private static String skeleton(String localName) {
    return localName.replaceAll("[0-9]+", "#");
  }
}
