package dev.spillway.ingest.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Sorts the paths of a kind of record into columns, and lists that stay in ExtendedData. */
final class Layout {
  /** A row of this many short values still fits one of PostgreSQL's pages. */
  static final int MOST_COLUMNS = 300;

  /** A path that becomes an attribute. */
  record Column(String path, Shape shape) {
    boolean many() {
      return shape.repeats() && !path.equals(".");
    }

    /** Whether its markup must stay in ExtendedData, since the column takes only the text. */
    boolean keepsMarkup() {
      return shape.hasChildren();
    }
  }

  private final List<Column> columns = new ArrayList<>();
  private final List<String> lists = new ArrayList<>();
  private final Set<String> deeperSingles = new HashSet<>();
  private final Map<String, Layout> sets = new LinkedHashMap<>();
  private final boolean withSets;
  private int leftOut;

  /** Lays out a record. With {@code withSets}, its outermost repeating groups become sets. */
  static Layout ofRecord(Shape record, boolean withSets) {
    return new Layout(record, withSets, record.hasText() && !record.hasChildren());
  }

  private Layout(Shape record, boolean withSets, boolean isText) {
    this.withSets = withSets;
    if (isText) {
      columns.add(new Column(".", record));
    }
    addBelow(record, "", isText);
    if (columns.size() > MOST_COLUMNS) {
      List<Column> rarest =
          columns.stream()
              .sorted(Comparator.comparingLong(column -> -column.shape().count()))
              .skip(MOST_COLUMNS)
              .toList();
      rarest.stream()
          .filter(column -> column.shape().repeats())
          .forEach(column -> lists.add(column.path()));
      columns.removeAll(new HashSet<>(rarest));
      leftOut = rarest.size();
    }
  }

  List<Column> columns() {
    return columns;
  }

  /** The members of each set, by the path of its rows. */
  Map<String, Layout> sets() {
    return sets;
  }

  /** The entries of {@code lists}, where a bare name would also mean that name further down. */
  List<String> lists() {
    return lists.stream().map(path -> deeperSingles.contains(path) ? "./" + path : path).toList();
  }

  /** The paths of the columns and sets. */
  List<String> paths() {
    return Stream.concat(columns.stream().map(Column::path), sets.keySet().stream()).toList();
  }

  /** How many paths were too rare for a column. */
  int leftOut() {
    return leftOut;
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
              if (shape.repeats() && (!shape.isText() || !shape.attributes().isEmpty())) {
                lists.add(path);
                findLists(shape, path + "/");
                if (withSets) {
                  sets.put(path, new Layout(shape, false, shape.isText() && shape.hasText()));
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
