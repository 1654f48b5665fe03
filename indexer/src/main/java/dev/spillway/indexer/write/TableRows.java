package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.copy.RowValues;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Sql;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The part of some rows that goes into one table: a category's own, or that of one of its sets. */
final class TableRows {

  private final String table;
  private final int setIndex;

  private final List<Attribute> attributes;
  private final List<Region> regions;

  private TableRows(
      Category category, String table, String set, int setIndex, List<Attribute> packed) {
    this.table = Identifiers.categoryTable(table);
    this.setIndex = setIndex;

    this.attributes =
        packed.stream().filter(attribute -> attribute.type() != AttributeType.SET).toList();
    this.regions =
        attributes.stream()
            .map(attribute -> category.region(set, attribute.name()).orElseThrow())
            .toList();
  }

  /** The tables that rows of a kind go into. */
  static List<TableRows> of(RecordKind kind, Category category) {
    List<TableRows> tables =
        new ArrayList<>(
            List.of(
                new TableRows(
                    category, category.table(), "", RowValues.NO_SET, kind.attributes())));
    for (int i = 0; i < kind.attributes().size(); i++) {
      Attribute set = kind.attributes().get(i);
      if (set.type() == AttributeType.SET) {
        tables.add(
            new TableRows(
                category,
                category.region("", set.name()).orElseThrow().table(),
                set.name(),
                i,
                set.members()));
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
    return !attributes.isEmpty();
  }

  /** The columns that the rows fill, as SQL. */
  List<String> columns() {
    return Stream.concat(
            keyColumns().stream(),
            regions.stream().map(region -> Identifiers.quote(region.column())))
        .toList();
  }

  /** For each of {@link #columns}, its value from a staged row called {@code alias}. */
  List<String> stagedValues(String alias) {
    List<String> values =
        new ArrayList<>(keyColumns().stream().map(column -> alias + "." + column).toList());
    for (int i = 0; i < regions.size(); i++) {
      values.add(
          regions
              .get(i)
              .type()
              .convert(
                  alias + "." + Identifiers.quote(regions.get(i).column()),
                  ColumnType.of(attributes.get(i))));
    }
    return values;
  }

  /** Joins one expression for each of {@link #columns}, in a form that can be compared. */
  String comparable(List<String> values) {
    int keys = keyColumns().size();
    return IntStream.range(0, values.size())
        .mapToObj(
            i -> i < keys ? values.get(i) : regions.get(i - keys).type().comparable(values.get(i)))
        .collect(joining(", "));
  }

  /** Adds the rows to the table, by way of a staging table only if it has wider types than they. */
  void insert(Sql sql, List<NodeWrite> nodes) throws SQLException {
    if (IntStream.range(0, regions.size())
        .allMatch(i -> regions.get(i).type().equals(ColumnType.of(attributes.get(i))))) {
      copy(sql, table, nodes);
    } else {
      stage(sql, nodes);
      sql.run(insertFromStaged() + "; drop table pg_temp.staged");
    }
  }

  /** The statement that adds the staged rows, which a {@code where} about {@code s} may follow. */
  String insertFromStaged() {
    return "insert into %s (%s) select %s from pg_temp.staged s"
        .formatted(table, String.join(", ", columns()), String.join(", ", stagedValues("s")));
  }

  /** Puts the rows, with their own types, into the temporary table {@code staged}. */
  void stage(Sql sql, List<NodeWrite> nodes) throws SQLException {
    List<String> definitions =
        new ArrayList<>(
            isSet() ? List.of("node_id bigint", "position integer") : List.of("node_id bigint"));
    for (int i = 0; i < regions.size(); i++) {
      definitions.add(
          Identifiers.quote(regions.get(i).column())
              + " "
              + ColumnType.of(attributes.get(i)).sql());
    }
    sql.run("create temporary table staged (" + String.join(", ", definitions) + ")");
    copy(sql, "pg_temp.staged", nodes);
  }

  private List<String> keyColumns() {
    return isSet() ? List.of("node_id", "position") : List.of("node_id");
  }

  private void copy(Sql sql, String target, List<NodeWrite> nodes) throws SQLException {
    BinaryCopy.into(
        sql,
        target,
        columns(),
        copy -> {
          for (NodeWrite node : nodes) {
            RowValues.copy(node.row(), node.id, setIndex, copy);
          }
        });
  }
}
