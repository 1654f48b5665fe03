package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.copy.BinaryCopy;
import dev.spillway.indexer.copy.RowValues;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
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

  private final Category category;
  private final Part part;
  private final String table;
  private final List<Integer> way;
  private final List<String> keyColumns;
  private final List<Part> othersInside;
  private final List<Attribute> attributes;
  private final List<Column> filled = new ArrayList<>();

  /** Whether the rows set the table's links to their groups. */
  private boolean linked;

  private TableRows(
      Category category,
      String set,
      List<Integer> way,
      List<Attribute> packed,
      Predicate<String> wanted) {
    this.category = category;
    this.part = Part.of(category, set);
    this.table = part.table();
    this.way = way;
    this.keyColumns =
        Stream.concat(
                Stream.of("node_id"), category.positions(set).stream().map(Identifiers::quote))
            .toList();
    this.othersInside =
        set.isEmpty()
            ? List.of()
            : category.regionsIn(set).stream()
                .filter(
                    region ->
                        region.isSet()
                            && packed.stream()
                                .noneMatch(member -> member.name().equals(region.attribute())))
                .flatMap(region -> category.withInnerSets(region).stream())
                .map(inner -> Part.of(category, inner.path()))
                .toList();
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
      tables.add(new TableRows(category, "", List.of(), attributes, assignment::setsAttribute));
      tables.get(0).linked = assignment.setsGroup();
    }
    addSets(category, "", List.of(), attributes, assignment::setsAttribute, tables);
    return tables;
  }

  private static void addSets(
      Category category,
      String outer,
      List<Integer> wayThere,
      List<Attribute> attributes,
      Predicate<String> wanted,
      List<TableRows> tables) {
    for (int i = 0; i < attributes.size(); i++) {
      Attribute set = attributes.get(i);
      if (set.type() == AttributeType.SET && wanted.test(set.name())) {
        String path = Region.path(outer, set.name());
        List<Integer> way = Stream.concat(wayThere.stream(), Stream.of(i)).toList();
        tables.add(new TableRows(category, path, way, set.members(), member -> true));
        addSets(category, path, way, set.members(), member -> true, tables);
      }
    }
  }

  /**
   * The tables of the sets inside this one that another mapping has filled. Their rows belong to
   * the rows here, and go with them.
   */
  List<Part> othersInside() {
    return othersInside;
  }

  /**
   * For each attribute whose change is worth a warning, its name, its value in the stored row
   * {@code t}, and that in the staged row {@code s}.
   */
  List<List<String>> steady() {
    return filled.stream()
        .filter(column -> attributes.get(column.place()).steady())
        .map(
            column ->
                List.of(
                    column.region().attribute(),
                    "t." + Identifiers.quote(column.region().column()),
                    staged(column)))
        .toList();
  }

  /** For each column that the rows fill, SQL for whether {@code t} and {@code s} differ in it. */
  Map<String, String> differences() {
    return filled.stream()
        .collect(
            Collectors.toMap(
                column -> column.region().column(),
                column ->
                    "t.%s::text is distinct from (%s)::text"
                        .formatted(Identifiers.quote(column.region().column()), staged(column))));
  }

  private static String staged(Column column) {
    return column.region().type().convert("s.v" + column.place(), column.type());
  }

  /** The table, as SQL. */
  String table() {
    return table;
  }

  Part part() {
    return part;
  }

  boolean isSet() {
    return !way.isEmpty();
  }

  boolean hasAttributes() {
    return !filled.isEmpty();
  }

  /** The columns that the rows fill, as SQL. */
  List<String> columns() {
    return Stream.concat(
            keyColumns.stream(),
            filled.stream().map(column -> Identifiers.quote(column.region().column())))
        .toList();
  }

  /** For each of {@link #columns}, its value from a staged row called {@code s}. */
  List<String> stagedValues() {
    return Stream.concat(
            keyColumns.stream().map(column -> "s." + column),
            filled.stream().map(TableRows::staged))
        .toList();
  }

  /** Joins one expression for each of {@link #columns}, in a form that can be compared. */
  String comparable(List<String> values) {
    int keys = keyColumns.size();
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
      copy(handle, table, columns(), nodes, linked);
    } else {
      handle.execute(insertFrom(stage(handle, nodes)));
      link(handle, nodes);
    }
  }

  /** Tells a history of the links that some nodes are about to get. */
  void beforeLinks(History history, List<NodeWrite> nodes, long folder) {
    if (linked) {
      history.beforeLinks(
          category,
          "select * from unnest(?, ?, ?, ?, ?)",
          column(nodes, node -> node.id),
          column(nodes, node -> node.parentOr(folder)),
          column(nodes, node -> requireNonNull(node.link).parent()),
          column(nodes, node -> requireNonNull(node.link).document()),
          column(nodes, node -> requireNonNull(node.link).position()));
    }
  }

  private static Ids column(List<NodeWrite> nodes, Function<NodeWrite, Long> value) {
    return new Ids(nodes.stream().map(value).toList());
  }

  /** Brings the links of rows that are there up to date. */
  void link(Handle handle, List<NodeWrite> nodes) {
    if (linked) {
      GroupNodes.writeLinks(
          handle,
          table,
          nodes.stream()
              .collect(Collectors.toMap(node -> node.id, node -> requireNonNull(node.link))));
    }
  }

  /** The statement that adds staged rows, which a {@code where} about {@code s} may follow. */
  String insertFrom(String staged) {
    return "insert into %s (%s) select %s from %s s"
        .formatted(table, String.join(", ", columns()), String.join(", ", stagedValues()), staged);
  }

  /** Puts the rows, with their own types, into a temporary table, and returns its name. */
  String stage(Handle handle, List<NodeWrite> nodes) {
    List<String> names = new ArrayList<>(keyColumns);
    List<String> definitions = new ArrayList<>(List.of("node_id bigint"));
    keyColumns.stream().skip(1).forEach(position -> definitions.add(position + " integer"));
    for (int i = 0; i < attributes.size(); i++) {
      names.add("v" + i);
      definitions.add("v" + i + " " + ColumnType.of(attributes.get(i)).sql());
    }
    String staged = Staging.table(handle, definitions, nodes.size());
    copy(handle, staged, names, nodes, false);
    return staged;
  }

  private void copy(
      Handle handle,
      String target,
      List<String> columns,
      List<NodeWrite> nodes,
      boolean withLinks) {
    BinaryCopy.into(
        handle,
        target,
        withLinks ? Stream.concat(columns.stream(), Category.LINKS.stream()).toList() : columns,
        copy -> {
          RowValues values = new RowValues(way, copy);
          for (NodeWrite node : nodes) {
            values.copy(node.row(), node.id);
            if (withLinks) {
              GroupLink link = requireNonNull(node.link);
              copy.bigint(link.parent()).bigint(link.document()).bigint(link.position());
            }
          }
        });
  }
}
