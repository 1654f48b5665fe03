package dev.spillway.indexer.category;

import dev.spillway.common.row.AttributeType;

/**
 * One row of the region map.
 *
 * @param set the set that the attribute is a member of, or the empty string
 * @param table the table that holds its values; for a set, the set's own
 * @param column empty for a set
 */
public record Region(
    int attributeId, String set, String attribute, ColumnType type, String table, String column) {

  public boolean isSet() {
    return type.type() == AttributeType.SET;
  }
}
