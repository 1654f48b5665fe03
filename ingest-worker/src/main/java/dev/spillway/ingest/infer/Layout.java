package dev.spillway.ingest.infer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Sorts the paths of a kind of record into columns, and lists that stay in ExtendedData. */
final class Layout {
  /** A row of this many short values still fits one of PostgreSQL's pages. */
  static final int MOST_COLUMNS = 300;

  /** A path that becomes an attribute. */
  record Column(String path, Shape shape) {
    /** Whether its markup must stay in ExtendedData, since the column takes only the text. */
    boolean keepsMarkup() {
      return shape.hasChildren();
    }
  }

  private final List<Column> columns = new ArrayList<>();
  private final List<String> lists = new ArrayList<>();
  private final Set<String> deeperSingles = new HashSet<>();
  private int leftOut;

  Layout(Shape record) {
    if (record.hasText() && !record.hasChildren()) {
      columns.add(new Column(".", record));
    }
    addBelow(record, "");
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

  /** The entries of {@code lists}, where a bare name would also mean that name further down. */
  List<String> lists() {
    return lists.stream().map(path -> deeperSingles.contains(path) ? "./" + path : path).toList();
  }

  /** How many paths were too rare for a column. */
  int leftOut() {
    return leftOut;
  }

  private void addBelow(Shape parent, String above) {
    parent
        .attributes()
        .forEach((name, shape) -> columns.add(new Column(above + "@" + name, shape)));
    if (!above.isEmpty() && parent.isText()) {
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
              addBelow(shape, path + "/");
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
