package dev.spillway.common.failure;

import dev.spillway.common.api.Internal;
import java.util.Locale;

/** Puts numbers and users' text into messages. */
@Internal
public final class Phrases {
  private static final int LONGEST_QUOTE = 60;

  private Phrases() {}

  /** A command for the user to type, as this process was started. */
  public static String command(String arguments) {
    return argument(System.getProperty("spillway.command", "spillway")) + " " + arguments;
  }

  /** A text as one word of such a command. */
  public static String argument(String text) {
    return text.matches("[\\w./+-]+") ? text : "'" + oneLine(text).replace("'", "'\\''") + "'";
  }

  /** As in "1 record" and "1,200 records". */
  public static String count(long number, String noun) {
    return number(number) + " " + noun + (number == 1 ? "" : "s");
  }

  public static String number(long number) {
    return Math.abs(number) < 1000
        ? Long.toString(number)
        : String.format(Locale.ROOT, "%,d", number);
  }

  /** Quotes the start of a value on one line. */
  public static String quote(String value) {
    if (value.codePointCount(0, value.length()) > LONGEST_QUOTE) {
      return '"'
          + oneLine(value.substring(0, value.offsetByCodePoints(0, LONGEST_QUOTE)))
          + "...\"";
    }
    return '"' + oneLine(value) + '"';
  }

  /** Spells out control characters, so that text can neither break a line nor steer a terminal. */
  public static String oneLine(String text) {
    StringBuilder line = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> line.append("\\n");
        case '\r' -> line.append("\\r");
        case '\t' -> line.append("\\t");
        default -> line.append(Character.isISOControl(c) ? String.format("\\x%02X", (int) c) : c);
      }
    }
    return line.toString();
  }
}
