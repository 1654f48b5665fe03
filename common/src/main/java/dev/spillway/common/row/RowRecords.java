package dev.spillway.common.row;

import dev.spillway.common.value.RecArray;
import dev.spillway.common.value.Record;
import dev.spillway.common.value.Undefined;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Packed rows as the records of a RecArray. A record has the node's fields, then the attributes,
 * and then the further properties. JSON stays text, null is Undefined, and a set is a RecArray.
 */
public final class RowRecords {
  /** The position of the record's key or, for a kind that has none, of its place in the source. */
  public static final int KEY = 2;

  public static final int PARENT = 3;
  public static final int NAME = 4;
  public static final int EXTENDED_DATA = 5;

  private static final List<String> NODE_FIELDS =
      List.of("line", "key", "parent", "name", "extended_data");

  private RowRecords() {}

  /**
   * A RecArray with the fields of a kind. All but the attributes start with "#", as no attribute
   * may.
   */
  public static RecArray emptyArray(RecordKind kind) {

    RecArray array = RecArray.create(NODE_FIELDS.stream().map("#"::concat).toList(), 0);
    array.addFields(names(kind.attributes()));
    array.addFields(names(kind.properties()).stream().map("#property "::concat).toList());
    return array;
  }

  /** Adds the body of a row to such an array, and returns its record. */
  public static Record add(RecArray array, RecordKind kind, long line, WireReader body) {
    List<@Nullable Object> values =
        new ArrayList<>(
            Arrays.asList(
                line, body.text(), body.textOrNull(), body.textOrNull(), body.textOrNull()));
    values.addAll(read(kind.attributes(), body));
    values.addAll(read(kind.properties(), body));
    return array.get(array.addRecord(values));
  }

  /** The node's field at a position, or null. */
  public static @Nullable String text(Record row, int position) {
    return row.get(position) instanceof String text ? text : null;
  }

  /** The attributes by name, with a set as a list of maps. */
  public static Map<String, Object> attributes(RecordKind kind, Record row) {
    return byName(kind.attributes(), row, NODE_FIELDS.size());
  }

  /** The same for the further properties. */
  public static Map<String, Object> properties(RecordKind kind, Record row) {
    return byName(kind.properties(), row, NODE_FIELDS.size() + kind.attributes().size());
  }

  private static Map<String, Object> byName(List<Attribute> attributes, Record row, int before) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Attribute attribute : attributes) {
      Object value = row.get(before + values.size() + 1);
      if (value instanceof RecArray set) {
        List<Object> rows = new ArrayList<>();
        set.forEach(inner -> rows.add(byName(attribute.members(), inner, 0)));
        value = rows;
      }
      values.put(attribute.name(), value);
    }
    return values;
  }

  private static List<Object> read(List<Attribute> attributes, WireReader in) {
    List<Object> values = new ArrayList<>();
    for (Attribute attribute : attributes) {
      if (attribute.type() == AttributeType.SET) {
        RecArray set = RecArray.create(names(attribute.members()), 0);
        in.value();
        for (WireReader inside = in.inside(); inside.hasMore(); ) {
          set.addRecord(read(attribute.members(), inside));
        }
        values.add(set);
      } else if (attribute.many()) {
        List<Object> items = new ArrayList<>();
        in.value();
        for (WireReader inside = in.inside(); inside.hasMore(); ) {
          items.add(scalar(attribute.type(), inside));
        }
        values.add(items);
      } else {
        values.add(scalar(attribute.type(), in));
      }
    }
    return values;
  }

  private static Object scalar(AttributeType type, WireReader in) {
    if (in.value() < 0) {
      return Undefined.VALUE;
    }
    return switch (type) {
      case TEXT, JSON, XML, FILE -> in.valueAsText();
      case INTEGER -> in.valueAsInteger();
      case DECIMAL -> new BigDecimal(in.valueAsText());
      case REAL -> Double.longBitsToDouble(in.valueAsInteger());
      case BOOLEAN -> in.valueAsInteger() != 0;
      case DATE -> LocalDate.ofEpochDay(in.valueAsInteger());
      case TIMESTAMP -> Instant.EPOCH.plus(in.valueAsInteger(), ChronoUnit.MICROS);
      case LOCAL_TIMESTAMP ->
          LocalDateTime.ofInstant(
              Instant.EPOCH.plus(in.valueAsInteger(), ChronoUnit.MICROS), ZoneOffset.UTC);
      case SET -> throw new UnreadableMessage("a set is in the place of a value");
    };
  }

  private static List<String> names(List<Attribute> attributes) {
    return attributes.stream().map(Attribute::name).toList();
  }
}
