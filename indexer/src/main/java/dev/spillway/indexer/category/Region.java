package dev.spillway.indexer.category;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Origin;
import dev.spillway.indexer.database.Identifiers;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One row of the region map.
 *
 * @param set the path of the set that the attribute is a member of, or the empty string
 * @param table the table that holds its values; for a set, the set's own
 * @param column empty for a set
 * @param origin null unless inference has filled it
 */
public record Region(
    int attributeId,
    String set,
    String attribute,
    ColumnType type,
    String schema,
    String table,
    String column,
    boolean indexed,
    @Nullable Origin origin) {
  public boolean isSet() {
    return type.type() == AttributeType.SET;
  }

  /** The attribute's name, after those of the sets around it. */
  public String path() {
    return path(set, attribute);
  }

  public static String path(String set, String attribute) {
    return set.isEmpty() ? attribute : set + "/" + attribute;
  }

  /** Its table, as SQL. */
  public String sqlTable() {
    return Identifiers.table(schema, table);
  }

  Region with(ColumnType wider, boolean withIndex) {
    return new Region(attributeId, set, attribute, wider, schema, table, column, withIndex, origin);
  }

  /** Whether it has on record where inference has found an attribute, if inference has. */
  boolean knows(@Nullable Origin found) {
    return found == null
        || (origin != null
            && origin.path().equals(found.path())
            && origin.records().containsAll(found.records()));
  }

  /** The same with that on record too. */
  Region knowing(Origin found) {
    List<String> records =
        Stream.concat(
                origin == null ? Stream.empty() : origin.records().stream(),
                found.records().stream())
            .distinct()
            .toList();
    return new Region(
        attributeId,
        set,
        attribute,
        type,
        schema,
        table,
        column,
        indexed,
        new Origin(found.path(), records));
  }

  /** Whether no widening can hold both. As text, a file would be its name and not its content. */
  boolean clashesWith(Attribute other) {
    return type.type() != other.type()
        && Stream.of(type.type(), other.type())
            .anyMatch(either -> either == AttributeType.SET || either == AttributeType.FILE);
  }
}
