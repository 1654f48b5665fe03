package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/**
 * A node in the form in which the {@link Model} and the database are compared. Every value is a
 * list of texts, so that it reads the same before and after its column is widened.
 *
 * @param place its parent's key, "box" or "folder"
 */
record ModelView(
    String key,
    String name,
    String description,
    String place,
    Map<String, Map<String, List<String>>> categories,
    Map<String, String> extendedData) {
  static ModelView of(String key, Model.Entry node, String place) {
    Map<String, Map<String, List<String>>> categories = new TreeMap<>();
    node.categories.forEach(
        (category, values) -> {
          categories.put(category, new TreeMap<>(values));
          categories.get(category).values().removeIf(List::isEmpty);
        });
    return new ModelView(
        key,
        node.own.get("name"),
        node.own.get("description"),
        place,
        categories,
        node.extendedData());
  }

  ModelView named(String other) {
    return new ModelView(key, other, description, place, categories, extendedData);
  }

  /** The node that the export of one category makes of this one. */
  ModelView exported(String category) {
    return new ModelView(
        key, name, null, "folder", Map.of(category, categories.get(category)), extendedData);
  }

  /** Checks that the database has just these nodes, and that nothing is left of any other. */
  static void check(
      Database database, Map<String, Model.Entry> keyed, List<ModelView> keyless, long box) {
    List<ModelView> stored = database.read(handle -> stored(handle, box));
    List<ModelView> expected = new ArrayList<>(keyless);
    keyed.forEach(
        (key, node) -> {
          String parent = node.own.get("parent");
          String place =
              parent == null ? node.place : keyed.containsKey(parent) ? parent : "folder";
          boolean inBox =
              stored.stream().anyMatch(other -> key.equals(other.key) && other.place.equals("box"));
          expected.add(
              of(key, node, !place.equals(Model.EITHER) ? place : inBox ? "box" : "folder"));
        });
    assertThat(stored).containsExactlyInAnyOrderElementsOf(expected);
  }

  private static List<ModelView> stored(Handle handle, long box) {
    assertThat(
            handle
                .select(
                    "select dataid from spillway.dtree where childcount <> (select count(*) from spillway.node where parent_id = dataid)")
                .mapTo(long.class)
                .list())
        .isEmpty();
    Map<Long, ModelView> nodes = new HashMap<>();
    handle
        .select(
            "select n.id, n.key, n.name, n.description, coalesce(p.key, case when p.id = ? then 'box' when p.parent_id = 2000 then 'folder' end), coalesce(n.extended_data, '{}')::text"
                + " from spillway.node n left join spillway.node p on p.id = n.parent_id where n.subtype = 30000",
            box)
        .map(
            (row, context) ->
                Map.entry(
                    row.getLong(1),
                    new ModelView(
                        row.getString(2),
                        row.getString(3),
                        row.getString(4),
                        row.getString(5),
                        new TreeMap<>(),
                        texts(row.getString(6)))))
        .forEach(node -> nodes.put(node.getKey(), node.getValue()));
    RegionMap map = new RegionMap(handle);
    for (String name : map.names()) {
      Category category = map.require(name);
      CategoryRows rows = new CategoryRows(handle, category);
      handle
          .select("select node_id, " + rows.selection() + " from category." + name + " t")
          .map((row, context) -> Map.entry(row.getLong(1), rows.values(row.getString(2))))
          .forEach(row -> nodes.get(row.getKey()).categories.put(name, lists(row.getValue())));
      for (String set : category.tables().subList(1, category.tables().size())) {
        assertThat(
                handle
                    .select(
                        "select exists (select from "
                            + set
                            + " where node_id not in (select node_id from category."
                            + name
                            + "))")
                    .mapTo(boolean.class)
                    .one())
            .isFalse();
      }
    }
    return List.copyOf(nodes.values());
  }

  private static Map<String, String> texts(String json) {
    Map<String, String> texts = new TreeMap<>();
    User.parse(json)
        .properties()
        .forEach(entry -> texts.put(entry.getKey(), entry.getValue().asText()));
    return texts;
  }

  private static Map<String, List<String>> lists(Map<String, Object> values) {
    Map<String, List<String>> lists = new TreeMap<>();
    values.forEach(
        (attribute, value) -> {
          List<?> items =
              value instanceof List<?> list
                  ? list
                  : value instanceof Undefined ? List.of() : List.of(value);
          if (!items.isEmpty()) {
            lists.put(
                attribute,
                items.stream()
                    .map(item -> Json.text(item instanceof Map<?, ?> row ? row.get("v") : item))
                    .toList());
          }
        });
    return lists;
  }
}
