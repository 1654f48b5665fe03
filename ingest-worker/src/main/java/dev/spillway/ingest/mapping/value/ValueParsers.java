package dev.spillway.ingest.mapping.value;

import dev.spillway.common.row.AttributeType;
import java.time.ZoneId;
import java.util.Locale;

/** The parser of each type. */
public final class ValueParsers {
  private ValueParsers() {}

  /** Throws {@link IllegalArgumentException} if one of the notation's formats cannot be used. */
  public static ValueParser of(AttributeType type, Notation notation) {
    ValueParser standard = standard(type, notation.zone());
    if (!notation.formats().isEmpty()) {
      DateFormats formats = new DateFormats(notation, type != AttributeType.DATE);
      return (text, out) ->
          out.integer(
              type == AttributeType.DATE
                  ? formats.date(text).toEpochDay()
                  : Dates.micros(
                      type == AttributeType.TIMESTAMP
                          ? formats.timestamp(text)
                          : formats.localTimestamp(text)));
    } else if (notation.locale() != null
        && (type == AttributeType.INTEGER
            || type == AttributeType.DECIMAL
            || type == AttributeType.REAL)) {
      return new LocalNumbers(notation.locale(), standard);
    }
    return standard;
  }

  private static ValueParser standard(AttributeType type, ZoneId zone) {
    return switch (type) {
      case TEXT, XML, FILE, SET -> (text, out) -> out.text(text);
      case INTEGER -> (text, out) -> out.integer(Numbers.integer(text));
      case DECIMAL -> (text, out) -> out.text(Numbers.decimal(text));
      case REAL -> (text, out) -> out.integer(Double.doubleToLongBits(Numbers.real(text)));
      case BOOLEAN -> (text, out) -> out.integer(isTrue(text) ? 1 : 0);
      case DATE -> (text, out) -> out.integer(Dates.date(text).toEpochDay());
      case TIMESTAMP -> (text, out) -> out.integer(Dates.micros(Dates.timestamp(text, zone)));
      case LOCAL_TIMESTAMP -> (text, out) -> out.integer(Dates.micros(Dates.localTimestamp(text)));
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
