package dev.spillway.indexer.extended;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.subtype.Field;
import dev.spillway.indexer.subtype.NodeType;
import dev.spillway.indexer.tree.Subtypes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The nodes that a name stands for in a search: those with the category of that name, and those of
 * a plug-in's subtype of that name. At least one of the two exists.
 */
public record Searchable(String name, @Nullable Category category, @Nullable NodeType type) {
  /** The categories, and then the subtypes that have none of their name. */
  public static List<Searchable> all(Handle handle) {
    Map<String, Searchable> all = new LinkedHashMap<>();
    for (Category category : new RegionMap(handle).all()) {
      all.put(
          category.name(),
          new Searchable(category.name(), category, Subtypes.added(category.name()).orElse(null)));
    }
    Subtypes.added()
        .forEach(type -> all.putIfAbsent(type.name(), new Searchable(type.name(), null, type)));
    return List.copyOf(all.values());
  }

  /** Finds what a user has named, and holds its category. */
  public static Searchable require(Handle handle, String name) {
    NodeType type = Subtypes.added(name).orElse(null);
    RegionMap map = new RegionMap(handle);
    return new Searchable(
        name, type == null ? map.require(name) : map.findAndHold(name).orElse(null), type);
  }

  /** The names of its subtype's fields. */
  public List<String> fields() {
    return type == null ? List.of() : type.fields().stream().map(Field::name).toList();
  }

  /** SQL for the ids of its nodes, as {@code node_id}. */
  public String ids() {
    List<String> queries = new ArrayList<>();
    if (category != null) {
      queries.add("select node_id from " + category.sqlTable());
    }
    if (type != null) {
      queries.add("select id as node_id from spillway.node where subtype = " + type.number());
    }
    return String.join(" union ", queries);
  }
}
