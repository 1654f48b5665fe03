package dev.spillway.engine.job;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.message.Reject;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Placement;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Record;
import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.convert.RecordSink;
import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives each record as the JSON of what would be stored, from the same packed row that a load
 * sends.
 */
public final class PreviewSink implements RecordSink {
  /** Takes the object of each record or reject. */
  @FunctionalInterface
  public interface Lines {
    void line(Map<String, @Nullable Object> object) throws IOException;
  }

  private final List<RecordKind> kinds;
  private final Lines out;

  private long left;
  private long rejects;

  /** Creates a sink that stops after {@code limit} lines. */
  public PreviewSink(List<RecordKind> kinds, Lines out, long limit) {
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
    Record row =
        RowRecords.add(
            RowRecords.emptyArray(kind),
            kind,
            place.line(),
            new WireReader(body.array(), 0, body.size()));
    Map<String, @Nullable Object> line =
        Json.object(
            "category",
            kind.category(),
            "key",
            kind.sets(RecordKind.NodeProperty.KEY) ? row.get(RowRecords.KEY) : null,
            "name",
            RowRecords.text(row, RowRecords.NAME),
            "attributes",
            attributes(kind.attributes(), RowRecords.attributes(kind, row)),
            "extended_data",
            new Json.Raw(requireNonNullElse(RowRecords.text(row, RowRecords.EXTENDED_DATA), "{}")),
            "line",
            place.line());
    if (kind.sets(RecordKind.NodeProperty.PARENT) && kind.sets(RecordKind.NodeProperty.KEY)) {
      line.put("parent", RowRecords.text(row, RowRecords.PARENT));
    }
    if (kind.isInGroup()) {
      line.put(
          "position",
          Placement.parse(requireNonNull(RowRecords.text(row, RowRecords.PARENT))).position());
    }
    if (!kind.properties().isEmpty()) {
      line.put("properties", attributes(kind.properties(), RowRecords.properties(kind, row)));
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
        Json.object(
            "rejected",
            Json.object(
                "line", reject.line(), "column", reject.column(), "message", reject.message())));
  }

  @Override
  public boolean wantsMore() {
    return left > 0;
  }

  private static Map<String, Object> attributes(List<Attribute> attributes, Map<?, ?> row) {
    Map<String, Object> values = new LinkedHashMap<>();
    attributes.forEach(
        attribute ->
            values.put(
                attribute.name(), shown(attribute, requireNonNull(row.get(attribute.name())))));
    return values;
  }

  private static Object shown(Attribute attribute, Object value) {
    if (value instanceof Map<?, ?> row) {
      return attributes(attribute.members(), row);
    } else if (value instanceof List<?> items) {
      return items.stream().map(item -> shown(attribute, item)).toList();
    }
    boolean isJson =
        attribute.type() == AttributeType.JSON || attribute.type() == AttributeType.FILE;
    return isJson && value instanceof String json ? new Json.Raw(json) : value;
  }

  private void print(Map<String, @Nullable Object> line) {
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
