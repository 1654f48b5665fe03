package dev.spillway.indexer.extended;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.database.Identifiers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * Plans a search of ExtendedData as one query for each part of the nodes, by an index where there
 * is one. Together they miss no node, whichever indexes exist.
 */
public final class ExtendedQueries {
  /**
   * SQL for the ids of nodes, as {@code node_id}.
   *
   * @param patterns how often it takes the pattern
   */
  public record Finder(String sql, int patterns) {}

  /** Steps from each collection to the next by the key, and so reads a row for each. */
  private static final String COLLECTIONS =
      """
      with recursive found (name) as (
        select min(collection) from spillway.id_range
        union all select (select min(collection) from spillway.id_range where collection > name) from found where name is not null)
      select name from found where name is not null
      """;

  private final Handle handle;
  private final ExtendedPath path;

  /** By the nodes that they cover. Of several, the narrowest. */
  private final Map<String, ExtendedIndex> indexes = new TreeMap<>();

  private ExtendedQueries(Handle handle, String owner, ExtendedPath path) {
    this.handle = handle;
    this.path = path;
    ExtendedIndex.where(handle, "owner = ?", owner).stream()
        .filter(index -> index.built() && index.path().covers(path))
        .sorted(Comparator.comparingInt(index -> index.path().text().length()))
        .forEach(index -> indexes.put(index.covers(), index));
  }

  public static List<Finder> of(Handle handle, Searchable nodes, ExtendedPath path) {
    ExtendedQueries queries = new ExtendedQueries(handle, nodes.name(), path);
    List<Finder> finders = new ArrayList<>();
    if (nodes.category() != null) {
      finders.addAll(queries.inCategory(nodes.category().sqlTable()));
    }
    if (nodes.type() != null) {
      String ofType = "n.subtype = " + nodes.type().number();
      finders.add(queries.finder("spillway.node n", ofType, queries.indexes.get(ofType)));
    }
    return finders;
  }

  private List<Finder> inCategory(String table) {
    List<ExtendedIndex> usable =
        indexes.values().stream()
            .filter(index -> index.subtype() == ExtendedIndex.ANY_SUBTYPE)
            .toList();
    List<String> covered = usable.stream().map(ExtendedIndex::collection).toList();
    String hasCategory = "exists (select from " + table + " c where c.node_id = n.id)";
    if (!covered.contains("")) {
      return List.of(finder("spillway.node n", hasCategory, null));
    }
    List<Finder> finders = new ArrayList<>();
    usable.forEach(
        index ->
            finders.add(finder("spillway.node n", index.covers() + " and " + hasCategory, index)));
    String others =
        handle.select(COLLECTIONS).mapTo(String.class).list().stream()
            .filter(collection -> !covered.contains(collection))
            .map(Identifiers::literal)
            .collect(joining(", "));
    if (!others.isEmpty()) {
      // Most runs of ids in those have no node of the category, which one look at its key shows.
      finders.add(
          finder(
              "spillway.id_range r, lateral (select node_id from "
                  + table
                  + " where node_id between r.first_id and r.last_id offset 0) c,"
                  + " lateral (select id, extended_data from spillway.node where id = c.node_id offset 0) n",
              "r.collection in (" + others + ")",
              null));
    }
    return finders;
  }

  /** The index has a node's values as one text, and so only narrows the nodes down. */
  private Finder finder(String from, String among, @Nullable ExtendedIndex index) {
    return new Finder(
        "select n.id as node_id from "
            + from
            + " where "
            + among
            + (index == null ? "" : " and " + index.path().indexed() + " ilike '%' || ? || '%'")
            + " and exists (select from "
            + leaves("n.extended_data", path)
            + " and leaf #>> '{}' ilike ?)",
        index == null ? 1 : 2);
  }

  /** What follows {@code from}, for the values of some JSON at a path, each as {@code leaf}. */
  public static String leaves(String json, ExtendedPath path) {
    return "jsonb_path_query("
        + json
        + ", "
        + path.sql()
        + ") leaf where jsonb_typeof(leaf) in ('string', 'number', 'boolean')";
  }
}
