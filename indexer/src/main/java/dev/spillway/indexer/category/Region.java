package dev.spillway.indexer.category;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import java.util.stream.Stream;

/**
 * One row of the region map.
 *
 * @param set the set that the attribute is a member of, or the empty string
 * @param table the table that holds its values; for a set, the set's own
 * @param column empty for a set
 */
public record Region(
    int attributeId,
    String set,
    String attribute,
    ColumnType type,
    String table,
    String column,
    boolean indexed) {

  public boolean isSet() {
    return type.type() == AttributeType.SET;
  }

  /** The attribute's name, after that of its set. */
  public String path() {
    return set.isEmpty() ? attribute : set + "/" + attribute;
  }

  Region with(ColumnType wider, boolean withIndex) {
    return new Region(attributeId, set, attribute, wider, table, column, withIndex);
  }

  /** Whether no widening can hold both. As text, a file would be its name and not its content. */
  boolean clashesWith(Attribute other) {
    return type.type() != other.type()
        && Stream.of(type.type(), other.type())
            .anyMatch(either -> either == AttributeType.SET || either == AttributeType.FILE);
  }
}
