package dev.spillway.indexer.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Record;
import dev.spillway.common.value.Undefined;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and writes JSON without losing a digit. */
public final class Json {
  /** A value that is JSON already. */
  public record Raw(String text) {
    @Override
    public String toString() {
      return text;
    }
  }

  private static final int DEEPEST = 5000;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
          // It prints the fewest digits, as PostgreSQL does, which Java 17 does not always.
          .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNumberLength(150_000)
                  .maxNestingDepth(DEEPEST)
                  .build())
          .streamWriteConstraints(StreamWriteConstraints.builder().maxNestingDepth(DEEPEST).build())
          .build();

  private Json() {}

  /** Returns a map that keeps its order and may hold null, from keys and values in turn. */
  public static Map<String, @Nullable Object> object(@Nullable Object... keysAndValues) {
    Map<String, @Nullable Object> object = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      object.put(String.valueOf(keysAndValues[i]), keysAndValues[i + 1]);
    }
    return object;
  }

  /**
   * Reads one value: an Assoc, a List, a String, a Boolean, an Integer, a Long, a BigDecimal or
   * Undefined.
   */
  public static Object parse(String text) {
    try (JsonParser in = FACTORY.createParser(text)) {
      if (in.nextToken() == null) {
        throw Failure.input("this is not JSON: it is empty");
      }
      Object value = read(in);
      if (in.nextToken() != null) {
        throw Failure.input("this is not JSON: more follows the value");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw Failure.input(
          "this is not JSON: "
              + Phrases.oneLine(
                  e.getOriginalMessage()
                      .replaceFirst("(?s)(: was expecting| \\(start marker).*", ""))
              + (e.getLocation() == null
                  ? ""
                  : ", at line "
                      + e.getLocation().getLineNr()
                      + ", column "
                      + e.getLocation().getColumnNr()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Maps, Assocs, Records, lists, numbers, booleans, blobs and raw JSON are themselves; all else is
   * text.
   */
  public static String write(@Nullable Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = generator(text)) {
      write(value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** The same, with a line for each entry. */
  public static String indented(Object value) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = generator(text).useDefaultPrettyPrinter()) {
      write(value instanceof Raw raw ? parse(raw.text()) : value, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  /** A value as people read it: a scalar is itself, nothing is empty, and all else is JSON. */
  public static String text(@Nullable Object value) {
    if (value == null || value instanceof Undefined) {
      return "";
    }
    if (value instanceof LocalDateTime time) { // Its own text leaves out seconds that are 0.
      return time.toInstant(ZoneOffset.UTC).toString().replace("Z", "");
    }
    return value instanceof List<?>
            || value instanceof Map<?, ?>
            || value instanceof Assoc
            || value instanceof BlobRef
            || value instanceof BigDecimal
            || (value instanceof Double real && Double.isFinite(real))
        ? write(value)
        : value.toString();
  }

  static JsonGenerator generator(Writer out) throws IOException {
    return FACTORY.createGenerator(out);
  }

  static void write(@Nullable Object value, JsonGenerator out) throws IOException {
    if (value == null || value instanceof Undefined) {
      out.writeNull();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else if (value instanceof Assoc assoc) {
      write(assoc.asMap(), out);
    } else if (value instanceof Map<?, ?> object) {
      out.writeStartObject();
      for (Map.Entry<?, ?> entry : object.entrySet()) {
        out.writeFieldName(String.valueOf(entry.getKey()));
        write(entry.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof Record row) {
      Map<String, Object> fields = new LinkedHashMap<>();
      row.fieldNames().forEach(field -> fields.put(field, row.get(field)));
      write(fields, out);
    } else if (value instanceof Iterable<?> items && !(value instanceof Path)) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (value instanceof Raw raw) {
      // In JSON, a raw line end can only be white space.
      out.writeRawValue(raw.text().replace('\n', ' ').replace('\r', ' '));
    } else if (value instanceof BlobRef blob) {
      write(object("sha256", blob.sha256(), "size", blob.size()), out);
    } else if (value instanceof BigDecimal decimal) {
      // Written out, 1e999999999 would take a gigabyte.
      out.writeNumber(
          Math.abs((long) decimal.scale()) > 200_000
              ? decimal.toString()
              : decimal.toPlainString());
    } else if (value instanceof Number || value instanceof Boolean) {
      out.writeObject(value);
    } else {
      out.writeString(value instanceof LocalDateTime ? text(value) : value.toString());
    }
  }

  private static Object read(JsonParser in) throws IOException {
    if (in.isExpectedStartObjectToken()) {
      Assoc object = new Assoc();
      for (String key; (key = in.nextFieldName()) != null; ) {
        in.nextToken();
        object.put(key, read(in));
      }
      return object;
    } else if (in.isExpectedStartArrayToken()) {
      List<Object> items = new ArrayList<>();
      while (in.nextToken() != JsonToken.END_ARRAY) {
        items.add(read(in));
      }
      return items;
    }
    return switch (in.currentToken()) {
      case VALUE_STRING -> in.getText();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_NUMBER_INT ->
          in.getNumberType() == JsonParser.NumberType.BIG_INTEGER
              ? in.getDecimalValue()
              : in.getNumberValue();
      case VALUE_NUMBER_FLOAT -> in.getDecimalValue();
      default -> Undefined.VALUE;
    };
  }
}
