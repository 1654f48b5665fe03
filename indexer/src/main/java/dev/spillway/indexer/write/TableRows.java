package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.copy.RowValues;
import dev.spillway.indexer.database.Identifiers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** The part of some rows that goes into one table: a category's own, or that of one of its sets. */
final class TableRows {
  /**
   * A column that the rows set.
   *
   * @param place among the values that the rows have for the table
   * @param type that of those values
   */
  private record Column(Region region, int place, ColumnType type) {}

  private final String table;
  private final int setIndex;
  private final List<Attribute> attributes;
  private final List<Column> filled = new ArrayList<>();

  private TableRows(
      Category category,
      String table,
      String set,
      int setIndex,
      List<Attribute> packed,
      Predicate<String> wanted) {
    this.table = Identifiers.categoryTable(table);
    this.setIndex = setIndex;
    this.attributes =
        packed.stream().filter(attribute -> attribute.type() != AttributeType.SET).toList();
    for (int i = 0; i < attributes.size(); i++) {
      Attribute attribute = attributes.get(i);
      if (wanted.test(attribute.name())) {
        filled.add(
            new Column(
                category.region(set, attribute.name()).orElseThrow(), i, ColumnType.of(attribute)));
      }
    }
  }

  /** The tables that some rows go into. */
  static List<TableRows> of(Assignment assignment, Category category) {
    List<Attribute> attributes = assignment.kind().attributes();
    List<TableRows> tables = new ArrayList<>();
    if (assignment.setsCategory()) {
      tables.add(
          new TableRows(
              category,
              category.table(),
              "",
              RowValues.NO_SET,
              attributes,
              assignment::setsAttribute));
    }
    for (int i = 0; i < attributes.size(); i++) {
      Attribute set = attributes.get(i);
      if (set.type() == AttributeType.SET && assignment.setsAttribute(set.name())) {
        tables.add(
            new TableRows(
                category,
                category.region("", set.name()).orElseThrow().table(),
                set.name(),
                i,
                set.members(),
                member -> true));
      }
    }
    return tables;
  }

  /** The table, as SQL. */
  String table() {
    return table;
  }

  boolean isSet() {
    return setIndex != RowValues.NO_SET;
  }

  boolean hasAttributes() {
    return !filled.isEmpty();
  }

  /** The columns that the rows fill, as SQL. */
  List<String> columns() {
    return Stream.concat(
            keyColumns().stream(),
            filled.stream().map(column -> Identifiers.quote(column.region().column())))
        .toList();
  }

  /** For each of {@link #columns}, its value from a staged row called {@code s}. */
  List<String> stagedValues() {
    return Stream.concat(
            keyColumns().stream().map(column -> "s." + column),
            filled.stream()
                .map(
                    column ->
                        column.region().type().convert("s.v" + column.place(), column.type())))
        .toList();
  }

  /** Joins one expression for each of {@link #columns}, in a form that can be compared. */
  String comparable(List<String> values) {
    int keys = keyColumns().size();
    return IntStream.range(0, values.size())
        .mapToObj(
            i ->
                i < keys
                    ? values.get(i)
                    : filled.get(i - keys).region().type().comparable(values.get(i)))
        .collect(joining(", "));
  }

  /**
   * Adds the rows of new nodes, by way of a staging table only if the table has wider types than
   * they.
   */
  void insert(Handle handle, List<NodeWrite> nodes) {
    if (filled.stream().allMatch(column -> column.region().type().equals(column.type()))) {
      copy(handle, table, columns(), nodes);
    } else {
      handle.execute(insertFrom(stage(handle, nodes)));
    }
  }

  /** The statement that adds staged rows, which a {@code where} about {@code s} may follow. */
  String insertFrom(String staged) {
    return "insert into %s (%s) select %s from %s s"
        .formatted(table, String.join(", ", columns()), String.join(", ", stagedValues()), staged);
  }

  /** Puts the rows, with their own types, into a temporary table, and returns its name. */
  String stage(Handle handle, List<NodeWrite> nodes) {
    List<String> names = new ArrayList<>(keyColumns());
    List<String> definitions =
        new ArrayList<>(
            isSet() ? List.of("node_id bigint", "position integer") : List.of("node_id bigint"));
    for (int i = 0; i < attributes.size(); i++) {
      names.add("v" + i);
      definitions.add("v" + i + " " + ColumnType.of(attributes.get(i)).sql());
    }
    String staged = Staging.table(handle, definitions, nodes.size());
    copy(handle, staged, names, nodes);
    return staged;
  }

  private List<String> keyColumns() {
    return isSet() ? List.of("node_id", "position") : List.of("node_id");
  }

  private void copy(Handle handle, String target, List<String> columns, List<NodeWrite> nodes) {
    BinaryCopy.into(
        handle,
        target,
        columns,
        copy -> {
          for (NodeWrite node : nodes) {
            RowValues.copy(node.row(), node.id, setIndex, copy);
          }
        });
  }
}
