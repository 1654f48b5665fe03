package dev.spillway.indexer.stamp;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.Property;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Ids;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** What a node's row says of the records and edits that have reached it. */
public record StoredStamps(long id, Stamp newest, long fieldSet, @Nullable String json) {
  /** The columns for {@link #read}, which must come first. */
  public static final String COLUMNS = "id, job_order, job_offset, field_set, stamps::text";

  /** For each field, when a node of release 0.1.0 counts as having had it set. */
  private static final Map<String, String> OWN_FIELDS =
      Map.of(
          Fields.NAME,
          "name is not null",
          Fields.PARENT,
          "parent_key is not null",
          Fields.of(Property.SUBTYPE),
          "subtype <> 30000",
          Fields.of(Property.DESCRIPTION),
          "description is not null",
          Fields.of(Property.URL),
          "url is not null",
          Fields.of(Property.ORIGINAL),
          "original_key is not null",
          Fields.of(Property.VERSIONS),
          "version_num is not null");

  public static StoredStamps read(ResultSet row) throws SQLException {
    return new StoredStamps(
        row.getLong(1),
        new Stamp(row.getLong(2), row.getLong(3)),
        row.getLong(4),
        row.getString(5));
  }

  /** Returns the stamps of some nodes, in the same order. */
  public static List<NodeStamps> resolve(
      Mentions mentions, Handle handle, FieldSets sets, List<StoredStamps> nodes) {
    Map<Long, NodeMentions> mentioned = mentions.of(nodes.stream().map(StoredStamps::id).toList());
    Map<Long, Optional<FieldSet>> named = new HashMap<>();
    List<Long> unknown = new ArrayList<>();
    for (StoredStamps node : nodes) {
      if (!named.containsKey(node.fieldSet)) {
        named.put(node.fieldSet, sets.find(handle, node.fieldSet));
      }
      if (requireNonNull(named.get(node.fieldSet)).isEmpty()) {
        unknown.add(node.id);
      }
    }
    Map<Long, FieldSet> seen = unknown.isEmpty() ? Map.of() : byWhatTheyHave(handle, sets, unknown);
    List<NodeStamps> all = new ArrayList<>(nodes.size());
    for (StoredStamps node : nodes) {
      FieldSet set = requireNonNull(named.get(node.fieldSet)).orElseGet(() -> seen.get(node.id));
      all.add(
          NodeStamps.read(
              handle,
              sets,
              new NodeStamps.Write(set, node.newest),
              node.json,
              requireNonNull(mentioned.get(node.id))));
    }
    return all;
  }

  /**
   * Release 0.1.0 did not note what a record had set, so its last one is taken to have set all that
   * the node has.
   */
  private static Map<Long, FieldSet> byWhatTheyHave(Handle handle, FieldSets sets, List<Long> ids) {
    Map<Long, Set<String>> fields = new HashMap<>();
    String own =
        OWN_FIELDS.entrySet().stream()
            .map(field -> "case when %s then '%s' end".formatted(field.getValue(), field.getKey()))
            .collect(joining(", "));
    handle
        .select(
            "select id, array_remove(array[%s], null) from spillway.node where id = any(?)"
                .formatted(own),
            new Ids(ids))
        .map(
            (row, context) ->
                Map.entry(row.getLong(1), Set.of((String[]) row.getArray(2).getArray())))
        .forEach(node -> fields.put(node.getKey(), new HashSet<>(node.getValue())));
    for (Category category : RegionMap.ofNodes(handle, ids)) {
      List<String> all =
          new ArrayList<>(List.of(Fields.category(category.name()), Fields.share(category.name())));
      category
          .regionsIn("")
          .forEach(region -> all.add(Fields.attribute(category.name(), region.attribute())));
      handle
          .select(
              "select node_id from %s where node_id = any(?)".formatted(category.sqlTable()),
              new Ids(ids))
          .mapTo(long.class)
          .forEach(id -> requireNonNull(fields.get(id)).addAll(all));
    }
    Map<Set<String>, FieldSet> stored = new HashMap<>();
    Map<Long, FieldSet> byNode = new HashMap<>();
    for (Map.Entry<Long, Set<String>> node : fields.entrySet()) {
      if (!stored.containsKey(node.getValue())) {
        stored.put(node.getValue(), sets.store(handle, node.getValue()));
      }
      byNode.put(node.getKey(), stored.get(node.getValue()));
    }
    return byNode;
  }
}
