package dev.spillway.indexer.write;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.row.Property;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/** Gives nodes that have been written the further properties and the versions of their rows. */
final class NodeProperties {
  /** For each property that is a column, that column and its new value. */
  private static final Map<Property, List<String>> COLUMNS =
      Map.of(
          Property.SUBTYPE, List.of("subtype", "coalesce(s.subtype, 30000)"),
          Property.DESCRIPTION, List.of("description", "s.description"),
          Property.CREATED, List.of("created", "coalesce(s.created, n.created)"),
          Property.MODIFIED, List.of("modified", "coalesce(s.modified, n.modified)"),
          Property.URL, List.of("url", "s.url"),
          Property.ORIGINAL, List.of("original_key", "s.original"));

  private final Handle handle;
  private final Set<Property> given = EnumSet.noneOf(Property.class);

  /**
   * Whether what the rows say of a version outranks what is stored. If not, they only fill gaps.
   */
  private final boolean newestVersions;

  NodeProperties(Handle handle, Assignment assignment) {
    this.handle = handle;
    this.newestVersions = assignment.sets(Property.VERSIONS);
    assignment.kind().properties().stream()
        .map(property -> Property.ofLabel(property.name()))
        .filter(assignment::sets)
        .forEach(given::add);
  }

  /** Returns the ids of the nodes that this has changed. */
  Set<Long> write(List<NodeWrite> nodes) {
    List<Map<String, Object>> rows = new ArrayList<>();
    List<Map<String, Object>> versions = new ArrayList<>();
    Map<NodeWrite, String> refusals = new HashMap<>();
    for (NodeWrite node : nodes) {
      Map<String, Object> row = RowRecords.properties(node.row().kind(), node.row().unpack());
      try {
        versions.addAll(versionsOf(node.id, row));
      } catch (Failure e) {
        refusals.put(node, e.getMessage());
      }
      row.remove(Property.VERSIONS.label());
      if (row.get(Property.SUBTYPE.label()) instanceof String) {
        row.put(Property.SUBTYPE.label(), SubtypeFields.numberIn(row));
      }
      row.put("id", node.id);
      rows.add(row);
    }
    RefusedRows.throwIfAny(nodes, node -> Optional.ofNullable(refusals.get(node)));
    Set<Long> changed = new HashSet<>(writeVersions(versions));
    changed.addAll(writeColumns(rows));
    return changed;
  }

  private List<Long> writeColumns(List<Map<String, Object>> rows) {
    List<List<String>> columns =
        new ArrayList<>(given.stream().filter(COLUMNS::containsKey).map(COLUMNS::get).toList());
    columns.add(
        List.of("version_num", "(select max(number) from spillway.version where node_id = n.id)"));
    if (given.contains(Property.ORIGINAL)) {
      columns.add(
          List.of("original_id", "case when s.original = n.original_key then n.original_id end"));
    }
    return handle
        .select(
            """
        update spillway.node n set (%s) = row(%3$s)
        from json_to_recordset(?::json) s (id bigint, subtype integer, description text, created timestamptz, modified timestamptz, url text, original text)
        where n.id = s.id and row(%2$s) is distinct from row(%3$s) returning n.id
        """
                .formatted(join(columns, 0, ""), join(columns, 0, "n."), join(columns, 1, "")),
            Json.write(rows))
        .mapTo(long.class)
        .list();
  }

  /**
   * What a version has and its record does not say stays, since an export may be made without
   * content.
   */
  private List<Long> writeVersions(List<Map<String, Object>> versions) {
    return handle
        .select(
            """
        insert into spillway.version as old (node_id, number, created, file_name, mime_type, sha256, size)
        select s.id, s.version, coalesce(%1$s.created, %2$s.created, now()), coalesce(%1$s.file_name, %2$s.file_name), coalesce(%1$s.mime_type, %2$s.mime_type),
               coalesce(%1$s.sha256, %2$s.sha256), coalesce(%1$s.size, %2$s.size)
        from (select *, content::json ->> 'sha256' as sha256, (content::json ->> 'size')::bigint as size
              from json_to_recordset(?::json) s (id bigint, version bigint, created timestamptz, file_name text, mime_type text, content text)) s
        left join spillway.version v on v.node_id = s.id and v.number = s.version
        on conflict (node_id, number) do update
        set (created, file_name, mime_type, sha256, size) = (excluded.created, excluded.file_name, excluded.mime_type, excluded.sha256, excluded.size)
        where (old.created, old.file_name, old.mime_type, old.sha256) is distinct from (excluded.created, excluded.file_name, excluded.mime_type, excluded.sha256)
        returning node_id
        """
                .formatted(newestVersions ? "s" : "v", newestVersions ? "v" : "s"),
            Json.write(versions))
        .mapTo(long.class)
        .list();
  }

  /** The rows of the set, and what the record itself says of its newest version. */
  private static Collection<Map<String, Object>> versionsOf(long id, Map<String, Object> record) {
    TreeMap<Long, Map<String, Object>> versions = new TreeMap<>();
    for (Object row :
        record.get(Property.VERSIONS.label()) instanceof List<?> rows ? rows : List.of()) {
      Map<String, Object> version = TypedValues.entries(row, "versions");
      long number =
          version.get(Property.VERSION.label()) instanceof Long stated
              ? stated
              : versions.size() + 1;
      if (versions.put(number, version) != null) {
        throw Failure.input("this record has version " + number + " twice");
      }
    }
    String content = Property.CONTENT.label();
    long newest = record.get(Property.VERSION.label()) instanceof Long stated ? stated : 0;
    if (newest > 0
        || Stream.of(content, Property.FILE_NAME.label(), Property.MIME_TYPE.label())
            .map(record::get)
            .anyMatch(value -> value instanceof String text && !text.isEmpty())) {
      Map<String, Object> version =
          versions.computeIfAbsent(
              newest > 0 ? newest : versions.isEmpty() ? 1 : versions.lastKey(),
              unused -> new HashMap<>());
      if (version.get(content) instanceof String inSet
          && record.get(content) instanceof String own
          && !inSet.equals(own)) {
        throw Failure.input("this record has two different contents for its newest version");
      }
      for (String field :
          List.of(content, Property.FILE_NAME.label(), Property.MIME_TYPE.label())) {
        version.merge(
            field,
            record.getOrDefault(field, Undefined.VALUE),
            (inSet, own) -> inSet instanceof Undefined ? own : inSet);
      }
      version.putIfAbsent(
          Property.CREATED.label(),
          record.getOrDefault(Property.MODIFIED.label(), Undefined.VALUE));
    }
    versions.forEach(
        (number, version) -> version.putAll(Map.of("id", id, Property.VERSION.label(), number)));
    return versions.values();
  }

  private static String join(List<List<String>> columns, int part, String prefix) {
    return columns.stream()
        .map(column -> prefix + column.get(part))
        .collect(Collectors.joining(", "));
  }
}
