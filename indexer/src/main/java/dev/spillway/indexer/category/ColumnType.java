package dev.spillway.indexer.category;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import java.util.EnumSet;
import java.util.List;

/** The type of a category's column. */
public record ColumnType(AttributeType type, boolean many) {

  public static ColumnType of(Attribute attribute) {
    return new ColumnType(attribute.type(), attribute.many());
  }

  public String sql() {
    String scalar =
        switch (type) {
          case TEXT -> "text";
          case INTEGER -> "bigint";
          case DECIMAL -> "numeric";
          case REAL -> "double precision";
          case BOOLEAN -> "boolean";
          case DATE -> "date";
          case TIMESTAMP -> "timestamptz";
          case LOCAL_TIMESTAMP -> "timestamp";
          case JSON, FILE -> "jsonb";
          case XML -> "xml";
          case SET -> throw new IllegalStateException("a set is a table, not a column");
        };
    return many ? scalar + "[]" : scalar;
  }

  /**
   * The narrowest type that holds the values of both. The order of widenings makes no difference.
   */
  ColumnType widenedBy(ColumnType other) {
    boolean numbers =
        EnumSet.of(AttributeType.INTEGER, AttributeType.DECIMAL, AttributeType.REAL)
            .containsAll(List.of(type, other.type));
    return new ColumnType(
        type == other.type ? type : numbers ? AttributeType.DECIMAL : AttributeType.TEXT,
        many || other.many);
  }

  /**
   * Converts an expression of a narrower type up to this one. Stored rows and arriving rows both go
   * through this, so a value reads the same whether it came before a widening or after.
   */
  public String convert(String value, ColumnType from) {
    String converted = value;
    if (from.printsInItsOwnWay() && type == AttributeType.TEXT) {
      converted = "spillway.as_text(" + value + ")";
    } else if (from.type == AttributeType.REAL
        && type == AttributeType.DECIMAL) { // A plain cast would keep only 15 digits.
      converted = "spillway.as_text(" + value + ")::" + new ColumnType(type, from.many).sql();
    } else if (from.type != type) {
      converted = value + "::" + new ColumnType(type, from.many).sql();
    }
    return many == from.many
        ? converted
        : "case when %s is null then '{}'::%s else array[%s] end"
            .formatted(value, sql(), converted);
  }

  /** An expression that is equal only for values that read the same: 1.0 is not 1.00. */
  public String comparable(String value) {
    return switch (type) {
      case DECIMAL, JSON, XML -> "(" + value + ")::text";
      default -> value;
    };
  }

  /** One value of this type as the text that it is searched and shown as. */
  public String asText(String value) {
    return printsInItsOwnWay() ? "spillway.as_text(" + value + ")" : value + "::text";
  }

  /** Whether PostgreSQL's text for it differs from that in JSON. */
  private boolean printsInItsOwnWay() {
    return isTimestamp() || type == AttributeType.REAL;
  }

  boolean isTimestamp() {
    return type == AttributeType.TIMESTAMP || type == AttributeType.LOCAL_TIMESTAMP;
  }

  /** The number that Content Server has for the nearest of its types. */
  public int contentServerType() {
    return switch (type) {
      case TEXT -> -1;
      case INTEGER -> 2;
      case DECIMAL, REAL -> -4;
      case BOOLEAN -> 5;
      case DATE, TIMESTAMP, LOCAL_TIMESTAMP -> -7;
      case JSON, XML, FILE -> 11;
      case SET -> -18;
    };
  }
}
