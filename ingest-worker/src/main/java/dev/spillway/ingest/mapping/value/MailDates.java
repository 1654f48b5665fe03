package dev.spillway.ingest.mapping.value;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Dates as RFC 822 has them, and as RSS feeds really write them. The weekday is not checked, since
 * it is often wrong and says nothing.
 */
final class MailDates {

  private static final List<String> MONTHS =
      Arrays.stream(Month.values()).map(Month::name).toList();
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)(?:\\p{L}++\\.?,\\s*+|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*+\\.?\\s++)?"
              + "(?:(?<day>[0-9]{1,2})[\\s-]++(?<month>[a-z]{3,9})\\.?|(?<monthFirst>[a-z]{3,9})\\.?\\s++(?<daySecond>[0-9]{1,2})),?[\\s-]++(?<year>[0-9]{4}|[0-9]{2})"
              + "(?:,?\\s++(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?<fraction>\\.[0-9]{1,9})?)?(?:\\s*+(?<half>[ap])m)?)?"
              + "(?:\\s*+(?:GMT|UTC?)?(?<sign>[+-])(?<hours>[0-9]{1,2}?):?(?<minutes>[0-9]{2})?|\\s*+(?<zone>[a-z]{1,4}))?(?:\\s*+\\([^()]*+\\))?");

  private MailDates() {}

  /** Nothing if the text has another form, or names no time that exists. */
  static Optional<Dates.Written> read(String text) throws BadValue {
    Matcher form = FORM.matcher(text);
    if (!form.matches()) {
      return Optional.empty();
    }
    String month =
        requireNonNullElse(form.group("month"), form.group("monthFirst")).toUpperCase(Locale.ROOT);
    int year = number(form, "year");
    int hour = number(form, "hour");
    String half = form.group("half");
    if (half != null && (hour < 1 || hour > 12)) {
      return Optional.empty();
    }
    try {
      LocalDateTime time =
          LocalDateTime.of(
              form.group("year").length() == 4
                  ? year
                  : DateFormats.FIRST_SHORT_YEAR
                      + Math.floorMod(year - DateFormats.FIRST_SHORT_YEAR, 100),
              IntStream.range(0, 12)
                      .filter(index -> MONTHS.get(index).startsWith(month))
                      .findFirst()
                      .orElse(-1)
                  + 1,
              number(form, "day") + number(form, "daySecond"),
              half == null ? hour : hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0),
              number(form, "minute"),
              number(form, "second"),
              new BigDecimal("0" + requireNonNullElse(form.group("fraction"), ""))
                  .movePointRight(9)
                  .intValue());
      return time.getYear() == 0
          ? Optional.empty()
          : Optional.of(new Dates.Written(time, zone(form)));
    } catch (DateTimeException none) {
      return Optional.empty();
    }
  }

  private static @Nullable ZoneId zone(Matcher form) throws BadValue {
    String name = form.group("zone");
    if (form.group("sign") != null) {
      int sign = form.group("sign").equals("-") ? -1 : 1;
      return ZoneOffset.ofHoursMinutes(
          sign * number(form, "hours"), sign * number(form, "minutes"));
    } else if (name == null) {
      return null;
    }
    return name.matches("(?i)UT|Z")
        ? ZoneOffset.UTC
        : ZoneNames.of(name).orElseThrow(ZoneNames::ambiguous);
  }

  private static int number(Matcher form, String group) {
    return form.group(group) == null ? 0 : Integer.parseInt(form.group(group));
  }
}
