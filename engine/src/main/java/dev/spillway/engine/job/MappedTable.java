package dev.spillway.engine.job;

import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.ingest.mapping.Field;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.mapping.TextPath;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table that a mapping fills, as far as that can be told without a database.
 *
 * @param parent the table that it joins to; null if there is none
 * @param role {@code document}, {@code group}, {@code record} or {@code set}
 * @param key the paths of its key
 */
public record MappedTable(
    FeedTable.Address address,
    FeedTable.@Nullable Address parent,
    String name,
    String role,
    List<Column> columns,
    List<String> key) {
  /**
   * One attribute.
   *
   * @param keyPath the path that would make it a key; empty if it cannot be one
   */
  public record Column(String name, String type, String keyPath) {}

  /** Each comes after its parent. */
  static List<MappedTable> of(Mapping mapping) {
    Map<FeedTable.Address, MappedTable> tables = new LinkedHashMap<>();
    for (RecordMapping entry : mapping.records()) {
      FeedTable.Address address = new FeedTable.Address(entry.category(), "");
      String role =
          !entry.group() ? "record" : entry.path().steps().isEmpty() ? "document" : "group";
      MappedTable table =
          new MappedTable(
              address,
              groupAround(entry, mapping),
              (entry.schema().isEmpty() ? Identifiers.CATEGORIES + "." : "") + entry.category(),
              role,
              columns(entry.fields(), role),
              entry.key().stream().map(TextPath::text).toList());
      tables.merge(address, table, MappedTable::and);
      addSets(table, entry.fields(), tables);
    }
    return List.copyOf(tables.values());
  }

  /** Several entries can fill one table. */
  private MappedTable and(MappedTable other) {
    Map<String, Column> all = new LinkedHashMap<>();
    Stream.concat(columns.stream(), other.columns.stream())
        .forEach(column -> all.putIfAbsent(column.name(), column));
    return new MappedTable(address, parent, name, role, List.copyOf(all.values()), key);
  }

  private static void addSets(
      MappedTable around, List<Field> fields, Map<FeedTable.Address, MappedTable> tables) {
    for (Field field : fields) {
      if (field instanceof Field.Rows set) {
        MappedTable table =
            new MappedTable(
                inside(around.address, set.name()),
                around.address,
                set.table().isEmpty()
                    ? around.name + "__" + set.name()
                    : around.name.substring(0, around.name.indexOf('.') + 1) + set.table(),
                "set",
                columns(set.members(), "set"),
                List.of());
        tables.merge(table.address, table, MappedTable::and);
        addSets(table, set.members(), tables);
      }
    }
  }

  static FeedTable.Address inside(FeedTable.Address around, String set) {
    return new FeedTable.Address(
        around.category(), around.isSet() ? around.set() + "/" + set : set);
  }

  /** A key that only a group or the root element has makes that the record. */
  private static List<Column> columns(List<Field> fields, String role) {
    List<Column> columns = new ArrayList<>();
    for (Field field : fields) {
      if (field instanceof Field.Value value) {
        Attribute attribute = value.attribute();
        boolean fits =
            !role.equals("set")
                && !attribute.many()
                && value.xpath() == null
                && value.from().fact() == null
                && value.from().transforms().isEmpty()
                && !Set.of(AttributeType.JSON, AttributeType.XML, AttributeType.FILE)
                    .contains(attribute.type());
        String path =
            role.equals("document")
                ? value.path().text().replaceFirst("^[^/]*/?", "")
                : value.path().text();
        columns.add(
            new Column(
                attribute.name(),
                attribute.type().label() + (attribute.many() ? " list" : ""),
                fits ? path : ""));
      }
    }
    return columns;
  }

  private static FeedTable.@Nullable Address groupAround(RecordMapping entry, Mapping mapping) {
    List<?> steps = entry.path().steps();
    return mapping.groups().stream()
        .filter(group -> !group.category().equals(entry.category()))
        .filter(
            group ->
                group.path().steps().size() < steps.size()
                    && group.path().steps().equals(steps.subList(0, group.path().steps().size())))
        .max(Comparator.comparingInt(group -> group.path().steps().size()))
        .map(group -> new FeedTable.Address(group.category(), ""))
        .orElse(null);
  }
}
