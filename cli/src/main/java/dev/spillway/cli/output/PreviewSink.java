package dev.spillway.cli.output;

import dev.spillway.common.message.Reject;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.common.value.RecArray;
import dev.spillway.common.value.Record;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.query.UserQuery;
import dev.spillway.ingest.work.RecordSink;
import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * Prints each record as the JSON of what would be stored, from the same packed row that a load
 * sends.
 */
public final class PreviewSink implements RecordSink {
  private final List<RecordKind> kinds;
  private final JsonLines out;
  private final WireWriter packed = new WireWriter(4096);
  private long left;
  private long rejects;

  /** Creates a sink that stops after {@code limit} lines. */
  public PreviewSink(List<RecordKind> kinds, JsonLines out, long limit) {
    this.kinds = kinds;
    this.out = out;
    this.left = limit;
  }

  public long rejects() {
    return rejects;
  }

  @Override
  public void row(int number, long position, long offset, Place place, WireWriter body) {
    RecordKind kind = kinds.get(number);
    packed.clear();
    Row.write(packed, position, offset, place.line(), place.column(), body);
    Record row = new PackedRecArray(kind, packed.array(), 0, packed.size()).unpack().get(1);
    Object extendedData = row.get("#extended_data");
    Map<String, @Nullable Object> line =
        JsonLines.object(
            "category",
            kind.category(),
            "key",
            kind.sets(RecordKind.NodeProperty.KEY) ? row.get("#key") : null,
            "name",
            row.get("#name"),
            "attributes",
            attributes(kind.attributes(), row),
            "extended_data",
            new UserQuery.Json(extendedData instanceof String json ? json : "{}"),
            "line",
            row.get("#line"));
    if (kind.sets(RecordKind.NodeProperty.PARENT) && kind.sets(RecordKind.NodeProperty.KEY)) {
      line.put("parent", row.get("#parent"));
    }
    if (kind.action() == RecordKind.Action.DELETE) {
      line.put("action", "delete");
    }
    print(line);
  }

  @Override
  public void reject(Reject reject) {
    rejects++;
    print(
        Map.of(
            "rejected",
            JsonLines.object(
                "line", reject.line(), "column", reject.column(), "message", reject.message())));
  }

  @Override
  public boolean wantsMore() {
    return left > 0;
  }

  private static Map<String, Object> attributes(List<Attribute> attributes, Record row) {
    Map<String, Object> values = new LinkedHashMap<>();
    attributes.forEach(
        attribute -> values.put(attribute.name(), shown(attribute, row.get(attribute.name()))));
    return values;
  }

  private static Object shown(Attribute attribute, Object value) {
    if (value instanceof RecArray set) {
      return StreamSupport.stream(set.spliterator(), false)
          .map(row -> attributes(attribute.members(), row))
          .toList();
    } else if (value instanceof List<?> items) {
      return items.stream().map(item -> shown(attribute, item)).toList();
    }
    boolean isJson =
        attribute.type() == AttributeType.JSON || attribute.type() == AttributeType.FILE;
    return isJson && value instanceof String json ? new UserQuery.Json(json) : value;
  }

  private void print(Object line) {
    if (left-- <= 0) {
      return; // Records inside one another come together, whatever the limit.
    }
    try {
      out.line(line);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
