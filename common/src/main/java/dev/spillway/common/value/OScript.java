package dev.spillway.common.value;

import static java.util.stream.Collectors.joining;

import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Values in the shape of OScript's notation, as Content Server keeps ExtendedData. */
public final class OScript {
  /** How deeply containers may nest, which also stops one that holds itself. */
  public static final int DEEPEST = 200;

  private OScript() {}

  /**
   * Writes a value. The notation has only one kind of fraction and of date, so a decimal becomes a
   * real, and every date a time to the second, in UTC if it had a zone.
   *
   * @throws IllegalArgumentException for Bytes, which have no notation, or a value that is too deep
   */
  public static String valueToString(Object value) {
    return write(value, 0);
  }

  /**
   * Reads a value.
   *
   * @throws IllegalArgumentException with the position, if the text is not one value
   */
  public static Object stringToValue(String text) {
    return new OScriptReader(text).whole();
  }

  private static String write(Object value, int depth) {
    if (depth > DEEPEST) {
      throw new IllegalArgumentException("the value is nested more than " + DEEPEST + " deep");
    }
    Function<Object, String> inner = each -> write(each, depth + 1);
    return switch (ValueType.of(value)) {
      case UNDEFINED -> "?";
      case BOOLEAN, INTEGER -> value.toString();
      case LONG -> "L" + value;
      case REAL, DECIMAL -> "G" + value;
      case ERROR -> "E" + ((ErrorValue) value).code();
      case STRING ->
          "'"
              + ((String) value)
                  .replace("\\", "\\\\")
                  .replace("'", "\\'")
                  .replace("\r", "\\r")
                  .replace("\n", "\\n")
                  .replace("\t", "\\t")
              + "'";
      case DATE ->
          DateTimeFormatter.ofPattern("'D'/u/M/d:H:m:s", Locale.ROOT)
              .format(Values.instant(value).atOffset(ZoneOffset.UTC));
      case POINT -> "(" + ((Point) value).x() + "," + ((Point) value).y() + ")";
      case LIST -> ((List<?>) value).stream().map(inner).collect(joining(",", "{", "}"));
      case ASSOC ->
          ((Assoc) value)
              .asMap().entrySet().stream()
                  .map(
                      entry ->
                          "," + inner.apply(entry.getKey()) + "=" + inner.apply(entry.getValue()))
                  .collect(joining("", "A<1,?", ">"));
      case RECORD ->
          ((Record) value)
              .fieldNames().stream()
                  .map(field -> inner.apply(field) + "=" + inner.apply(((Record) value).get(field)))
                  .collect(joining(",", "R<", ">"));
      case RECARRAY ->
          Stream.<List<?>>concat(
                  Stream.of(((RecArray) value).fieldNames()),
                  StreamSupport.stream(((RecArray) value).spliterator(), false).map(Record::values))
              .map(row -> row.stream().map(inner).collect(joining(",", "<", ">")))
              .collect(joining("", "V{", "}"));
      case BYTES -> throw new IllegalArgumentException("Bytes have no notation");
    };
  }
}
