package dev.spillway.ingest.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Sorts the paths of a kind of record, or of a set's row, into columns, sets, and lists that stay
 * in ExtendedData.
 */
final class Layout {
  /** A row of this many short values still fits one of PostgreSQL's pages. */
  static final int MOST_COLUMNS = 300;

  /** Leaves some of PostgreSQL's 1,600 columns to the user. */
  private static final int MOST_IN_A_TABLE = 1500;

  /**
   * A path that becomes an attribute.
   *
   * @param onlyRemembered whether the source at hand would not give it a column, and so keeps it in
   *     ExtendedData too
   */
  record Column(String path, Shape shape, boolean many, boolean onlyRemembered) {
    Column(String path, Shape shape) {
      this(path, shape, shape.repeats() && !path.equals("."), false);
    }

    /** Whether its markup must stay in ExtendedData, since the column takes only the text. */
    boolean keepsMarkup() {
      return shape.hasChildren();
    }
  }

  /**
   * What earlier sources have made of the table.
   *
   * @param all its attributes
   * @param own those that records of this kind have had, and that they lose if they lack them now
   * @param size how many attributes it has, those of mappings included
   */
  record Earlier(List<CategoryMemory.Known> all, List<CategoryMemory.Known> own, long size) {
    Optional<String> nameOf(String path, boolean isSet) {
      return all.stream()
          .filter(known -> known.path().equals(path) && known.isSet() == isSet)
          .map(CategoryMemory.Known::name)
          .findFirst();
    }
  }

  private final List<Column> columns = new ArrayList<>();
  private final List<String> lists = new ArrayList<>();
  private final Set<String> deeperSingles = new HashSet<>();
  private final Map<String, Shape> sets = new LinkedHashMap<>();
  private final Set<String> earlierSets;
  private final boolean withSets;
  private int leftOut;

  /** Lays out a record. With {@code withSets}, its outermost repeating groups become sets. */
  static Layout ofRecord(Shape record, boolean withSets, Earlier earlier) {
    return new Layout(record, withSets, record.hasText() && !record.hasChildren(), earlier);
  }

  static Layout ofRow(Shape row, Earlier earlier) {
    return new Layout(row, false, row.isText() && row.hasText(), earlier);
  }

  private Layout(Shape record, boolean withSets, boolean isText, Earlier earlier) {
    this.withSets = withSets;
    this.earlierSets =
        earlier.own().stream()
            .filter(CategoryMemory.Known::isSet)
            .map(CategoryMemory.Known::path)
            .collect(Collectors.toCollection(LinkedHashSet::new));
    if (isText) {
      columns.add(new Column(".", record));
    }
    addBelow(record, "", isText);
    leaveOutTheRarest(earlier);
    earlierSets.forEach(path -> sets.putIfAbsent(path, record.at(path)));
    Set<String> present = columns.stream().map(Column::path).collect(Collectors.toSet());
    for (CategoryMemory.Known known : earlier.own()) {
      if (!known.isSet() && !present.contains(known.path())) {
        boolean many =
            !known.path().equals(".")
                && record.along(known.path()).stream().anyMatch(Shape::repeats);
        columns.add(new Column(known.path(), record.at(known.path()), many, true));
      }
    }
  }

  List<Column> columns() {
    return columns;
  }

  /** The rows of each set, by their path. */
  Map<String, Shape> sets() {
    return sets;
  }

  /** The entries of {@code lists}, where a bare name would also mean that name further down. */
  List<String> lists() {
    return lists.stream().map(path -> deeperSingles.contains(path) ? "./" + path : path).toList();
  }

  /** How many paths were too rare for a column. */
  int leftOut() {
    return leftOut;
  }

  /** A path that has a column keeps it. */
  private void leaveOutTheRarest(Earlier earlier) {
    Set<String> known =
        earlier.all().stream()
            .filter(each -> !each.isSet())
            .map(CategoryMemory.Known::path)
            .collect(Collectors.toSet());
    List<Column> fresh = columns.stream().filter(column -> !known.contains(column.path())).toList();
    long room =
        Math.min(MOST_COLUMNS - (columns.size() - fresh.size()), MOST_IN_A_TABLE - earlier.size());
    List<Column> rarest =
        fresh.stream()
            .sorted(Comparator.comparingLong(column -> -column.shape().count()))
            .skip(Math.max(0, room))
            .toList();
    rarest.stream()
        .filter(column -> column.shape().repeats())
        .forEach(column -> lists.add(column.path()));
    columns.removeAll(new HashSet<>(rarest));
    leftOut = rarest.size();
  }

  private void addBelow(Shape parent, String above, boolean isText) {
    parent
        .attributes()
        .forEach((name, shape) -> columns.add(new Column(above + "@" + name, shape)));
    if (isText) {
      findLists(parent, above);
      return;
    }
    parent
        .children()
        .forEach(
            (name, shape) -> {
              String path = above + name;
              if (earlierSets.contains(path)
                  || (shape.repeats() && (!shape.isText() || !shape.attributes().isEmpty()))) {
                lists.add(path);
                findLists(shape, path + "/");
                if (withSets || earlierSets.contains(path)) {
                  sets.put(path, shape);
                }
                return;
              }
              if (shape.isText() && (shape.hasText() || shape.attributes().isEmpty())) {
                columns.add(new Column(path, shape));
              }
              if (shape.repeats() && shape.hasChildren()) {
                lists.add(path);
              } else if (!above.isEmpty()) {
                deeperSingles.add(name);
              }
              addBelow(shape, path + "/", shape.isText());
            });
  }

  private void findLists(Shape parent, String above) {
    parent
        .children()
        .forEach(
            (name, shape) -> {
              if (shape.repeats()) {
                lists.add(above + name);
              } else {
                deeperSingles.add(name);
              }
              findLists(shape, above + name + "/");
            });
  }
}
