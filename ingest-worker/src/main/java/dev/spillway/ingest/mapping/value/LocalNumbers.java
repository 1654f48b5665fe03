package dev.spillway.ingest.mapping.value;

import dev.spillway.common.wire.WireWriter;
import java.text.DecimalFormatSymbols;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns numbers as a locale writes them into the standard form. Grouping must be in the right
 * places.
 */
final class LocalNumbers implements ValueParser {
  private final ValueParser standard;
  private final Locale locale;
  private final char point;
  private final Pattern form;

  LocalNumbers(Locale locale, ValueParser standard) {
    this.standard = standard;
    DecimalFormatSymbols symbols = DecimalFormatSymbols.getInstance(locale);
    char separator = symbols.getGroupingSeparator();
    String group =
        Character.isSpaceChar(separator)
            ? "\\h"
            : separator == '\u2019' ? "['\u2019]" : Pattern.quote(String.valueOf(separator));
    this.locale = locale;
    this.point = symbols.getDecimalSeparator();
    // In India the groups before the last have two digits.
    this.form =
        Pattern.compile(
            "([+\\-\u2212]?)([0-9]+|[1-9][0-9]{0,2}(?:G[0-9]{3}){1,99}|[1-9][0-9]?(?:G[0-9]{2}){1,99}G[0-9]{3})(?:"
                    .replace("G", group)
                + Pattern.quote(String.valueOf(point))
                + "([0-9]+))?");
  }

  @Override
  public void write(String text, WireWriter out) throws BadValue {
    standard.write(standardForm(text), out);
  }

  @Override
  public char decimalPoint() {
    return point;
  }

  private String standardForm(String text) throws BadValue {
    Matcher number = form.matcher(text);
    if (!number.matches()) {
      throw new BadValue(
          "is not a number as the locale " + locale.toLanguageTag() + " writes it",
          "Correct the value or the locale.");
    }
    return number.group(1).replace('\u2212', '-')
        + number.group(2).replaceAll("[^0-9]", "")
        + (number.group(3) == null ? "" : "." + number.group(3));
  }
}
