package dev.spillway.common.row;

import dev.spillway.common.value.Undefined;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.common.wire.WireReader;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The body of a {@link Row} as values. JSON stays text, null is Undefined, and a set is a list of
 * maps.
 *
 * @param key the record's key or, for a kind that has none, its place in the source
 */
public record Unpacked(
    String key,
    @Nullable String parent,
    @Nullable String name,
    @Nullable String extendedData,
    Map<String, Object> attributes,
    Map<String, Object> properties) {
  public static Unpacked of(RecordKind kind, WireReader body) {
    return new Unpacked(
        body.text(),
        body.textOrNull(),
        body.textOrNull(),
        body.textOrNull(),
        values(kind.attributes(), body),
        values(kind.properties(), body));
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

  private static Map<String, Object> values(List<Attribute> attributes, WireReader in) {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Attribute attribute : attributes) {
      boolean isSet = attribute.type() == AttributeType.SET;
      if (isSet || attribute.many()) {
        List<Object> items = new ArrayList<>();
        in.value();
        for (WireReader inside = in.inside(); inside.hasMore(); ) {
          items.add(isSet ? values(attribute.members(), inside) : scalar(attribute.type(), inside));
        }
        values.put(attribute.name(), items);
      } else {
        values.put(attribute.name(), scalar(attribute.type(), in));
      }
    }
    return values;
  }
}
