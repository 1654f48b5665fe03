package dev.spillway.ingest.transform;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.ErrorValue;
import dev.spillway.common.value.OScript;
import dev.spillway.common.value.Point;
import dev.spillway.common.value.Record;
import dev.spillway.common.value.Undefined;
import java.io.IOException;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;

/** Between JSON, texts and values. */
final class JsonValues {
  private static final JsonFactory JSON = new JsonFactory();

  private JsonValues() {}

  static String escape(String text) {
    return new String(JsonStringEncoder.getInstance().quoteAsString(text));
  }

  /**
   * The items of an array, or else the one value. A scalar gives its text, and a container its
   * JSON.
   */
  static List<String> read(String json) {
    List<String> values = new ArrayList<>();
    try (JsonParser parser = JSON.createParser(json)) {
      if (parser.nextToken() == JsonToken.START_ARRAY) {
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          take(parser, json, values);
        }
      } else if (parser.hasCurrentToken()) {
        take(parser, json, values);
      }
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("more follows its first JSON value");
      }
      return values;
    } catch (IOException e) {
      throw new IllegalArgumentException(
          e instanceof JsonProcessingException malformed
              ? malformed.getOriginalMessage()
              : e.toString(),
          e);
    }
  }

  /**
   * Keys that are no strings are written in their notation, and a RecArray is a list of objects.
   */
  static String write(Object value) {
    if (value instanceof Assoc assoc) {
      Map<String, Object> entries = new LinkedHashMap<>();
      assoc
          .asMap()
          .forEach(
              (key, item) -> {
                if (entries.put(
                        key instanceof String name ? name : OScript.valueToString(key), item)
                    != null) {
                  throw new IllegalArgumentException("two of its keys are alike in JSON");
                }
              });
      return entries.entrySet().stream()
          .map(entry -> write(entry.getKey()) + ":" + write(entry.getValue()))
          .collect(joining(",", "{", "}"));
    } else if (value instanceof Record record) {
      return record.fieldNames().stream()
          .map(field -> write(field) + ":" + write(record.get(field)))
          .collect(joining(",", "{", "}"));
    } else if (value instanceof Iterable<?> items) {
      return StreamSupport.stream(items.spliterator(), false)
          .map(JsonValues::write)
          .collect(joining(",", "[", "]"));
    } else if (value instanceof Point point) {
      return write(List.of(point.x(), point.y()));
    } else if (value instanceof ErrorValue error) {
      return "{\"#error\":" + error.code() + "}";
    } else if (value instanceof LocalDateTime time) {
      return write(DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time));
    }
    boolean isText =
        value instanceof String || (value instanceof Double real && !Double.isFinite(real));
    return isText
        ? '"' + escape(value.toString()) + '"'
        : value instanceof Undefined ? "null" : value.toString();
  }

  private static void take(JsonParser parser, String json, List<String> values) throws IOException {
    if (parser.currentToken().isStructStart()) {
      int start = (int) parser.currentTokenLocation().getCharOffset();
      values.add(
          json.substring(
              start, (int) parser.skipChildren().currentTokenLocation().getCharOffset() + 1));
    } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
      values.add(parser.getText());
    }
  }
}
