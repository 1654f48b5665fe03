package dev.spillway.indexer.category;

import static dev.spillway.indexer.database.Identifiers.quote;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes one category's values, a node at a time. A value is a String, Long, BigDecimal,
 * Double, Boolean, LocalDate, LocalDateTime, Instant, {@link Json.Raw}, BlobRef or Undefined, or a
 * list of these; a set is a list of maps.
 */
public final class CategoryRows {
  private final Handle handle;
  private final Category category;

  /** Takes a category that the transaction holds. */
  public CategoryRows(Handle handle, Category category) {
    this.handle = handle;
    this.category = category;
  }

  /** The values of all of a node's categories, by their names. */
  public static Map<String, Map<String, Object>> ofNode(Handle handle, long node) {
    Map<String, Map<String, Object>> all = new LinkedHashMap<>();
    List<String> tests =
        handle
            .select(
                "select catid, schema_name, table_name from spillway.category where to_regclass(format('%I.%I', schema_name, table_name)) is not null order by catid")
            .map(
                (row, context) ->
                    "select "
                        + row.getInt(1)
                        + " from "
                        + Identifiers.table(row.getString(2), row.getString(3))
                        + " where node_id = "
                        + node)
            .list();
    if (!tests.isEmpty()) {
      for (String name :
          handle
              .select(
                  "select catname from spillway.category where catid in ("
                      + String.join(" union all ", tests)
                      + ") order by catid")
              .mapTo(String.class)
              .list()) {
        new CategoryRows(handle, new RegionMap(handle).require(name))
            .read(node)
            .ifPresent(values -> all.put(name, values));
      }
    }
    return all;
  }

  /** SQL for all values of the row called {@code t}, which {@link #values} reads. */
  public String selection() {
    return "to_json(" + row("", "t") + ")::text";
  }

  public Map<String, Object> values(String selected) {
    return values("", (Assoc) Json.parse(selected));
  }

  /** Nothing if the node does not have the category. */
  public Optional<Map<String, Object>> read(long node) {
    return handle
        .select(
            "select " + selection() + " from " + category.sqlTable() + " t where node_id = ?", node)
        .map((row, context) -> values(row.getString(1)))
        .findFirst();
  }

  /**
   * Gives a node the category, sets the attributes that are named, and says whether that changed
   * anything.
   */
  public boolean write(long node, Map<String, ?> values) {
    Optional<String> before = read(node).map(Json::write);
    handle.execute(
        "insert into " + category.sqlTable() + " (node_id) values (?) on conflict do nothing",
        node);
    Map<Region, @Nullable Object> own = new LinkedHashMap<>();
    if (before.isEmpty()) {
      own.putAll(emptyLists(""));
    }
    for (Map.Entry<String, ?> entry : values.entrySet()) {
      Region region = region("", entry.getKey());
      if (region.isSet()) {
        List<Region> sets = new ArrayList<>(category.withInnerSets(region));
        Collections.reverse(sets);
        sets.forEach(
            set -> handle.execute("delete from " + set.sqlTable() + " where node_id = ?", node));
        addRows(String.valueOf(node), region, entry.getValue());
      } else {
        own.put(region, entry.getValue());
      }
    }
    if (!own.isEmpty()) {
      handle.execute(
          "update %s set (%s) = row(%s) where node_id = %d"
              .formatted(category.sqlTable(), columns(own), places(own), node),
          parameters(own));
    }
    return !read(node).map(Json::write).equals(before);
  }

  /** Takes the category from a node, and says whether it had it. */
  public boolean remove(long node) {
    return remove(handle, category, List.of(node));
  }

  /**
   * The same for several nodes. Sets go before the row that the user may have made them refer to.
   */
  public static boolean remove(Handle handle, Category category, List<Long> nodes) {
    List<String> tables = category.tables();
    long rows = 0;
    for (int i = tables.size() - 1; i >= 0; i--) {
      rows +=
          handle.execute(
              "delete from " + tables.get(i) + " where node_id = any(?)", new Ids(nodes));
    }
    return rows > 0;
  }

  private String row(String set, String alias) {
    return category.regionsIn(set).stream()
        .map(
            region -> {
              String column = alias + "." + quote(region.column());
              if (region.isSet()) {
                return rowsOf(region, alias);
              }
              return region.type().isTimestamp()
                  ? region.type().asText(column)
                  : column + (region.type().many() ? "::text[]" : "::text");
            })
        .collect(joining(", ", "row(", ")"));
  }

  /** SQL for the rows of a set that are in the row of this name. */
  private String rowsOf(Region set, String outer) {
    List<String> own = category.positions(set.path());
    List<String> outers = category.positions(set.set());
    String alias = "s" + own.size();
    String within =
        IntStream.range(0, outers.size())
            .mapToObj(
                i ->
                    " and %s.%s = %s.%s"
                        .formatted(alias, quote(own.get(i)), outer, quote(outers.get(i))))
            .collect(joining());
    return "(select json_agg(%1$s order by %2$s.position) from %3$s %2$s where %2$s.node_id = t.node_id%4$s)"
        .formatted(row(set.path(), alias), alias, set.sqlTable(), within);
  }

  private Map<String, Object> values(String set, Assoc row) {
    Map<String, Object> values = new LinkedHashMap<>();
    Iterator<Object> fields = row.items().iterator();
    for (Region region : category.regionsIn(set)) {
      Object field = fields.next();
      values.put(
          region.attribute(),
          field instanceof Undefined && (region.isSet() || region.type().many())
              ? List.of()
              : value(region, field));
    }
    return values;
  }

  private Object value(Region region, Object field) {
    if (field instanceof List<?> items) {
      return items.stream().map(item -> value(region, item)).toList();
    }
    if (field instanceof Assoc row) {
      return values(region.path(), row);
    }
    return field instanceof String text ? TypedValues.read(region.type().type(), text) : field;
  }

  /** Adds the rows of a set; {@code outer} is the key of the row that they are in, as SQL. */
  private void addRows(String outer, Region set, @Nullable Object rows) {
    String positions =
        category.positions(set.path()).stream().map(Identifiers::quote).collect(joining(", "));
    int position = 0;
    for (Object row : items(set, rows)) {
      String key = outer + ", " + ++position;
      Map<Region, @Nullable Object> members = emptyLists(set.path());
      Map<Region, Object> inner = new LinkedHashMap<>();
      for (Map.Entry<String, Object> entry : TypedValues.entries(row, set.path()).entrySet()) {
        Region member = region(set.path(), entry.getKey());
        if (member.isSet()) {
          inner.put(member, entry.getValue());
        } else {
          members.put(member, entry.getValue());
        }
      }
      String comma = members.isEmpty() ? "" : ", ";
      handle.execute(
          "insert into %s (node_id, %s) values (%s)"
              .formatted(
                  set.sqlTable(),
                  positions + comma + columns(members),
                  key + comma + places(members)),
          parameters(members));
      inner.forEach((member, value) -> addRows(key, member, value));
    }
  }

  /** A list without items is empty and not null, as in a load. */
  private Map<Region, @Nullable Object> emptyLists(String set) {
    Map<Region, @Nullable Object> lists = new LinkedHashMap<>();
    category.regionsIn(set).stream()
        .filter(region -> region.type().many())
        .forEach(region -> lists.put(region, List.of()));
    return lists;
  }

  private Region region(String set, String name) {
    return category
        .region(set, name)
        .orElseThrow(
            () ->
                Failure.input(
                    (set.isEmpty() ? "the category " + category.name() : "the set " + set)
                        + " has no attribute "
                        + Phrases.quote(name)
                        + "\n"
                        + Suggestion.offer(
                            name,
                            category.regionsIn(set).stream().map(Region::attribute).toList())));
  }

  private static List<?> items(Region region, @Nullable Object given) {
    Object value = TypedValues.structured(given, region.path() + " is a list, as in [\"a\",\"b\"]");
    if (value instanceof List<?> items) {
      return items;
    }
    return value instanceof Undefined ? List.of() : List.of(value);
  }

  private static String columns(Map<Region, @Nullable Object> values) {
    return values.keySet().stream().map(region -> quote(region.column())).collect(joining(", "));
  }

  private static String places(Map<Region, @Nullable Object> values) {
    return values.keySet().stream()
        .map(region -> (region.type().many() ? "?::text[]::" : "?::text::") + region.type().sql())
        .collect(joining(", "));
  }

  private static @Nullable Object[] parameters(Map<Region, @Nullable Object> values) {
    List<@Nullable Object> parameters = new ArrayList<>();
    values.forEach(
        (region, value) ->
            parameters.add(
                region.type().many()
                    ? items(region, value).stream()
                        .map(item -> TypedValues.text(region.type().type(), item, region.path()))
                        .toArray(String[]::new)
                    : TypedValues.text(region.type().type(), value, region.path())));
    return parameters.toArray();
  }
}
