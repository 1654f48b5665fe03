package dev.spillway.ingest.value;

import dev.spillway.common.row.AttributeType;
import java.time.ZoneOffset;
import java.util.Locale;

/** The parser of each type, for values in their standard form. */
public final class ValueParsers {
  private ValueParsers() {}

  public static ValueParser of(AttributeType type) {
    return switch (type) {
      case TEXT, XML, FILE, SET -> (text, out) -> out.text(text);
      case INTEGER -> (text, out) -> out.integer(Numbers.integer(text));
      case DECIMAL -> (text, out) -> out.text(Numbers.decimal(text));
      case REAL -> (text, out) -> out.integer(Double.doubleToLongBits(Numbers.real(text)));
      case BOOLEAN -> (text, out) -> out.integer(isTrue(text) ? 1 : 0);
      case DATE -> (text, out) -> out.integer(Dates.date(text).toEpochDay());
      case TIMESTAMP ->
          (text, out) -> out.integer(Dates.micros(Dates.timestamp(text, ZoneOffset.UTC)));
      case JSON -> (text, out) -> out.text(JsonText.checked(text));
    };
  }

  private static boolean isTrue(String text) throws BadValue {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "1" -> true;
      case "false", "no", "0" -> false;
      default ->
          throw new BadValue("is not a boolean", "Booleans are true or false, yes or no, 1 or 0.");
    };
  }
}
