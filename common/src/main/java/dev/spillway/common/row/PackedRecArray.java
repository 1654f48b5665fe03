package dev.spillway.common.row;

import dev.spillway.common.value.RecArray;
import dev.spillway.common.value.Undefined;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/**
 * A RecArray of one kind of record, as bytes, so that it reaches COPY without being taken apart.
 */
public final class PackedRecArray {
  /** The fields that {@link #unpack} puts before the attributes. */
  public static final List<String> NODE_FIELDS =
      List.of("#line", "#key", "#parent", "#name", "#extended_data");

  private final RecordKind kind;
  private final byte[] bytes;
  private final int from;
  private final int to;

  /** Wraps rows that {@link Row#write} wrote, without copying them. */
  public PackedRecArray(RecordKind kind, byte[] bytes, int from, int to) {
    this.kind = kind;
    this.bytes = bytes;
    this.from = from;
    this.to = to;
  }

  public RecordKind kind() {
    return kind;
  }

  public int packedSize() {
    return to - from;
  }

  /** The rows whose numbers, which start at 1 and rise, are above this one. */
  public List<Row> rowsAbove(long number) {
    List<Row> rows = new ArrayList<>();
    for (WireReader in = new WireReader(bytes, from, to); in.hasMore(); ) {
      Row row = new Row(kind, in);
      if (row.number() > number) {
        rows.add(row);
      }
    }
    return rows;
  }

  /** Returns the rows as values. JSON stays text, and a set is a RecArray. */
  public RecArray unpack() {
    RecArray array = RecArray.create(NODE_FIELDS, 0);
    kind.attributes().forEach(attribute -> array.addField(attribute.name()));
    for (Row row : rowsAbove(0)) {
      WireReader body = row.body();
      List<Object> values = new ArrayList<>(List.of(row.line()));
      while (values.size() < NODE_FIELDS.size()) {
        values.add(scalar(AttributeType.TEXT, body));
      }
      values.addAll(values(kind.attributes(), body));
      array.addRecord(values);
    }
    return array;
  }

  public void copyTo(ByteBuffer out) {
    out.put(bytes, from, to - from);
  }

  private static List<Object> values(List<Attribute> attributes, WireReader in) {
    List<Object> values = new ArrayList<>();
    for (Attribute attribute : attributes) {
      if (attribute.type() == AttributeType.SET) {
        values.add(set(attribute.members(), in));
      } else {
        values.add(attribute.many() ? list(attribute.type(), in) : scalar(attribute.type(), in));
      }
    }
    return values;
  }

  private static RecArray set(List<Attribute> members, WireReader in) {
    RecArray rows = RecArray.create(members.stream().map(Attribute::name).toList(), 0);
    in.value();
    for (WireReader inside = in.inside(); inside.hasMore(); ) {
      rows.addRecord(values(members, inside));
    }
    return rows;
  }

  private static List<Object> list(AttributeType type, WireReader in) {
    List<Object> items = new ArrayList<>();
    in.value();
    for (WireReader inside = in.inside(); inside.hasMore(); ) {
      items.add(scalar(type, inside));
    }
    return items;
  }

  /** Reads one packed value of a type other than a set. */
  public static Object scalar(AttributeType type, WireReader in) {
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
      case SET -> throw new UnreadableMessage("a set is in the place of a value");
    };
  }
}
