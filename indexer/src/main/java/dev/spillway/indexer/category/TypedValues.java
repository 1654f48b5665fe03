package dev.spillway.indexer.category;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.api.Internal;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.json.Json;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Converts between the values of attributes and the text that PostgreSQL has for them. It is
 * stricter than PostgreSQL, which would round 1.5 to an integer and guess at 01/02/03.
 */
public final class TypedValues {
  private TypedValues() {}

  /** Reads one value that is not null. */
  static Object read(AttributeType type, String text) {
    try {
      return switch (type) {
        case TEXT, XML, SET -> text;
        case INTEGER -> Long.valueOf(text);
        case DECIMAL -> new BigDecimal(text);
        case REAL -> Double.valueOf(text);
        case BOOLEAN -> Boolean.valueOf(text);
        case DATE -> LocalDate.parse(text);
        case TIMESTAMP -> Instant.parse(text);
        case LOCAL_TIMESTAMP -> LocalDateTime.parse(text);
        case JSON -> new Json.Raw(text);
        case FILE -> blob(Json.parse(text));
      };
    } catch (DateTimeException | IllegalArgumentException writtenBySql) {
      return text; // Such as infinity.
    }
  }

  /** The same for what a plain cast to text gives in UTC, also as an item of an array. */
  @Internal
  public static Object readPlain(AttributeType type, String text) {
    return switch (type) {
      case BOOLEAN -> text.startsWith("t");
      case TIMESTAMP, LOCAL_TIMESTAMP ->
          read(type, text.replaceFirst(" ", "T").replaceFirst("\\+00$", "Z"));
      default -> read(type, text);
    };
  }

  /** Returns the text for one value, or null for none, or says why it is not of the type. */
  public static @Nullable String text(AttributeType type, @Nullable Object given, String of) {
    if (given == null
        || given instanceof Undefined
        || (given instanceof Entered entered
            && entered.text().isBlank()
            && type != AttributeType.TEXT)) {
      return null;
    }
    boolean isJson = type == AttributeType.JSON || type == AttributeType.FILE;
    Object value =
        given instanceof Entered entered ? (isJson ? parse(entered, of) : entered.text()) : given;
    String text = Json.text(value);
    try {
      if (!isJson
          && (value instanceof Iterable<?>
              || value instanceof Map<?, ?>
              || value instanceof Assoc
              || value instanceof BlobRef)) {
        throw new IllegalArgumentException();
      }
      return switch (type) {
        case TEXT, XML, SET -> storable(text, of);
        case INTEGER -> String.valueOf(Long.parseLong(matching("[+-]?[0-9]+", text)));
        case DECIMAL -> matching("[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]{1,4})?", text);
        case REAL ->
            matching(
                "[+-]?(([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]{1,3})?|Infinity)|NaN", text);
        case BOOLEAN -> matching("(?i)true|false", text);
        case DATE -> LocalDate.parse(matching("[0-9]{4}-.*", text)).toString();
        case TIMESTAMP -> instant(matching("[0-9]{4}-.*", text)).toString();
        case LOCAL_TIMESTAMP ->
            Json.text(LocalDateTime.parse(withTime(matching("[0-9]{4}-.*", text))));
        case JSON -> storable(Json.write(value), of);
        case FILE -> blob(value).toJson();
      };
    } catch (DateTimeException | IllegalArgumentException e) {
      throw Failure.input(
          of + ": " + Phrases.quote(text) + " is not of type " + type.label() + example(type));
    }
  }

  /** A value that is a list, an object or nothing, whether it was typed or not. */
  public static Object structured(@Nullable Object given, String of) {
    if (given instanceof Entered entered) {
      return entered.text().isBlank() ? Undefined.VALUE : parse(entered, of);
    }
    if (given instanceof Json.Raw raw) {
      return Json.parse(raw.text());
    }
    return given == null ? Undefined.VALUE : given;
  }

  /** The entries of an Assoc or a map. */
  public static Map<String, Object> entries(@Nullable Object given, String of) {
    Object value = structured(given, of);
    if (!((value instanceof Assoc assoc ? assoc.asMap() : value) instanceof Map<?, ?> map)) {
      throw Failure.input(
          of
              + ": "
              + Phrases.quote(Json.write(value))
              + " is not an object, such as {\"name\":\"value\"}");
    }
    Map<String, Object> entries = new LinkedHashMap<>();
    map.forEach(
        (key, item) -> entries.put(String.valueOf(key), item == null ? Undefined.VALUE : item));
    return entries;
  }

  /** Reads {@code {"sha256","size"}}. */
  public static BlobRef blob(Object value) {
    if (value instanceof BlobRef blob) {
      return blob;
    }
    if (value instanceof Assoc file
        && file.get("sha256") instanceof String hash
        && file.get("size") instanceof Number size) {
      return new BlobRef(hash, size.longValue());
    }
    throw new IllegalArgumentException("this names no blob");
  }

  /**
   * The blob of a text that was too large for JSON, which is {@code {"#file":{"sha256","size"}}}
   * there.
   */
  public static Optional<BlobRef> spilled(Assoc value) {
    return value.get("#file") instanceof Assoc file
            && file.get("sha256") instanceof String hash
            && hash.matches("[0-9a-f]{64}")
            && file.get("size") instanceof Number
        ? Optional.of(blob(file))
        : Optional.empty();
  }

  private static Object parse(Entered entered, String of) {
    try {
      return Json.parse(entered.text());
    } catch (Failure e) {
      throw Failure.input(of + ": " + e.getMessage());
    }
  }

  /** The driver would turn half a surrogate pair into a question mark. */
  private static String storable(String text, String of) {
    if (text.indexOf('\0') >= 0 || !UTF_8.newEncoder().canEncode(text)) {
      throw Failure.input(of + ": the text has a character that cannot be stored");
    }
    return text;
  }

  private static String withTime(String text) {
    return text.length() == "2025-03-18".length() ? text + "T00:00" : text.replaceFirst(" ", "T");
  }

  private static Instant instant(String text) {
    String time = withTime(text);
    return time.matches(".*T[0-9:.]+")
        ? LocalDateTime.parse(time).toInstant(ZoneOffset.UTC)
        : OffsetDateTime.parse(time).toInstant();
  }

  private static String matching(String pattern, String text) {
    if (!text.strip().matches(pattern)) {
      throw new IllegalArgumentException();
    }
    return text.strip();
  }

  private static String example(AttributeType type) {
    return switch (type) {
      case DECIMAL, REAL -> "\nWrite it as 1234.50.";
      case BOOLEAN -> "\nWrite true or false.";
      case DATE -> "\nWrite it as 2025-03-18.";
      case TIMESTAMP -> "\nWrite it as 2025-03-18T11:44:42Z.";
      case LOCAL_TIMESTAMP -> "\nWrite it as 2025-03-18T11:44:42.";
      default -> "";
    };
  }
}
