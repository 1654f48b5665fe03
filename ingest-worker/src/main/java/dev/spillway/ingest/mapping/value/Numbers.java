package dev.spillway.ingest.mapping.value;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Pattern;

/** Numbers in their standard form: ASCII digits, a point, and no grouping. */
public final class Numbers {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?([0-9]++\\.?[0-9]*+|\\.[0-9]++)([eE][+-]?[0-9]{1,9})?");

  /** What PostgreSQL's numeric holds. */
  private static final int DIGITS_BEFORE_POINT = 131_072;

  private static final int DIGITS_AFTER_POINT = 16_383;

  private Numbers() {}

  /** Whether a text is a decimal that prints back just as it is written. */
  public static boolean isCanonicalDecimal(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int point = endOfDigits(text, start);
    if (point == start
        || (text.charAt(start) == '0' && point > start + 1)
        || text.length() > DIGITS_AFTER_POINT) {
      return false;
    } else if (point < text.length()
        && (text.charAt(point) != '.'
            || point + 1 == text.length()
            || endOfDigits(text, point + 1) < text.length())) {
      return false;
    }
    return start == 0 || text.chars().anyMatch(c -> c > '0');
  }

  /** Whether a canonical decimal is an integer of at most 64 bits. */
  public static boolean isInteger(String canonical) {
    return canonical.indexOf('.') < 0
        && (canonical.length() < 19
            || (canonical.length() < 21 && new BigInteger(canonical).bitLength() < 64));
  }

  static long integer(String text) throws BadValue {
    int start = text.startsWith("-") || text.startsWith("+") ? 1 : 0;
    if (text.length() == start || endOfDigits(text, start) < text.length()) {
      throw NUMBER.matcher(text).matches()
          ? new BadValue("is not an integer", "Use type: decimal.")
          : notA("an integer", text);
    }
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException e) {
      throw new BadValue("is too large for an integer", "Use type: decimal.");
    }
  }

  /** Returns the number in canonical form, with as many decimals as it was written with. */
  static String decimal(String text) throws BadValue {
    if (isCanonicalDecimal(text)) {
      return text;
    } else if (!NUMBER.matcher(text).matches()) {
      throw notA("a decimal", text);
    }
    BigDecimal number = text.length() > DIGITS_BEFORE_POINT ? null : new BigDecimal(text);
    if (number == null
        || number.scale() > DIGITS_AFTER_POINT
        || (long) number.precision() - number.scale() > DIGITS_BEFORE_POINT) {
      throw new BadValue("has more digits than PostgreSQL keeps", "Use type: text.");
    }
    return number.toPlainString();
  }

  static double real(String text) throws BadValue {
    if (!NUMBER.matcher(text).matches()) {
      return switch (text) {
        case "INF", "+INF", "Infinity" -> Double.POSITIVE_INFINITY;
        case "-INF", "-Infinity" -> Double.NEGATIVE_INFINITY;
        case "NaN" -> Double.NaN;
        default -> throw notA("a real number", text);
      };
    }
    double real = Double.parseDouble(text);
    if (Double.isInfinite(real) || (real == 0 && text.matches("[^eE]*[1-9].*"))) {
      throw new BadValue("is beyond the range of a real number", "Use type: decimal.");
    }
    return real;
  }

  private static BadValue notA(String type, String text) {
    boolean hasSeparators = text.matches("[+-]?[0-9][0-9.,'\\h]*");
    return new BadValue(
        "is not " + type,
        hasSeparators
            ? "Say how numbers are written, as in locale: de for 1.234,50 or locale: en for 1,234.50."
            : "Correct the value, or use type: text.");
  }

  private static int endOfDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }
}
