package dev.spillway.ingest.mapping.value;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and timestamps in ISO 8601, in the years 1 to 9999. */
public final class Dates {
  /** A time, with its zone if it names one. */
  record Written(LocalDateTime time, @Nullable ZoneId zone) {}

  private static final int DATE_LENGTH = "2000-01-01".length();
  private static final String OFFSET = "(Z|[+-][0-9]{2}(?::?[0-9]{2})?)";
  private static final Pattern AFTER_DATE = Pattern.compile("Z|[+-][0-9]{2}:[0-9]{2}");
  private static final Pattern TIME =
      Pattern.compile(
          "(?:[T ]([0-9]{2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,9})[0-9]*)?)? ?"
              + OFFSET
              + "?)?");

  /** Without a T, only a zone that stands apart tells the basic form from a number or a code. */
  private static final Pattern BASIC =
      Pattern.compile(
          "^([0-9]{4})([0-9]{2})([0-9]{2})(?:T|(?=[0-9]{6} [Z+-]))([0-9]{2})([0-9]{2})([0-9]{2})");

  private Dates() {}

  /** Whether a text is a date that prints back just as it is written. */
  public static boolean isCanonicalDate(String text) {
    return text.length() == DATE_LENGTH && leadingDate(text) != null;
  }

  /** Whether a text is a timestamp that prints back just as it is written. */
  public static boolean isCanonicalTimestamp(String text) {
    try {
      Instant instant = text.endsWith("Z") ? timestamp(text, ZoneOffset.UTC) : null;
      return instant != null && instant.truncatedTo(ChronoUnit.MICROS).toString().equals(text);
    } catch (BadValue e) {
      return false;
    }
  }

  /** Reads a date. XML Schema lets a zone follow, which does not change the day that is meant. */
  static LocalDate date(String text) throws BadValue {
    LocalDate date = leadingDate(text);
    if (date != null
        && (text.length() == DATE_LENGTH
            || AFTER_DATE.matcher(text).region(DATE_LENGTH, text.length()).matches())) {
      return date;
    }
    throw date != null && TIME.matcher(text).region(DATE_LENGTH, text.length()).matches()
        ? new BadValue("has a time, which a date would lose", "Use type: timestamp.")
        : notA("date", text, "2024-02-29");
  }

  /** Reads a timestamp; one without an offset is in {@code zone}. */
  static Instant timestamp(String text, ZoneId zone) throws BadValue {
    Written written = read(text);
    return inZone(written.time(), requireNonNullElse(written.zone(), zone));
  }

  /** Nothing if the text does not start as such a timestamp does. */
  static Optional<Written> written(String given) throws BadValue {
    String text = BASIC.matcher(given).replaceFirst("$1-$2-$3T$4:$5:$6");
    return leadingDate(text) == null
            || !TIME.matcher(text).region(DATE_LENGTH, text.length()).matches()
        ? Optional.empty()
        : Optional.of(read(text));
  }

  private static Written read(String text) throws BadValue {
    LocalDate date = leadingDate(text);
    Matcher time = TIME.matcher(text);
    if (date == null || !time.region(DATE_LENGTH, text.length()).matches()) {
      throw notA("timestamp", text, "2024-02-29T13:45:00Z");
    }
    try {
      int nanos =
          time.group(4) == null
              ? 0
              : Integer.parseInt((time.group(4) + "00000000").substring(0, 9));
      boolean endOfDay = part(time, 1) == 24 && part(time, 2) + part(time, 3) + nanos == 0;
      LocalDateTime local =
          endOfDay
              ? date.plusDays(1).atStartOfDay()
              : date.atTime(part(time, 1), part(time, 2), part(time, 3), nanos);
      return new Written(local, time.group(5) == null ? null : ZoneOffset.of(time.group(5)));
    } catch (DateTimeException e) {
      throw new BadValue(
          "has a time or offset that does not exist", "Correct the value, or use type: text.");
    }
  }

  /** Reads a time that has no offset, and returns it as if it were in UTC. */
  static Instant localTimestamp(String text) throws BadValue {
    return local(read(text));
  }

  static Instant local(Written written) throws BadValue {
    if (written.zone() != null) {
      throw new BadValue("has a zone, which a local_timestamp would lose", "Use type: timestamp.");
    }
    return written.time().toInstant(ZoneOffset.UTC);
  }

  /** Places a time in a zone, unless a change of the clocks makes that a guess. */
  static Instant inZone(LocalDateTime local, ZoneId zone) throws BadValue {
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
    if (offsets.size() != 1) {
      throw new BadValue(
          (offsets.isEmpty() ? "is skipped" : "comes twice") + " when the clocks change in " + zone,
          "Give the value an offset, or use a fixed one such as zone: \""
              + zone.getRules().getOffset(local)
              + "\".");
    }
    return local.toInstant(offsets.get(0));
  }

  /** Rounds to the microseconds that PostgreSQL keeps. */
  static long micros(Instant instant) {
    return instant.getEpochSecond() * 1_000_000 + (instant.getNano() + 500) / 1000;
  }

  private static BadValue notA(String type, String text, String example) {
    boolean wellFormed =
        text.matches("(?s)[0-9]{4}-[0-9]{2}-[0-9]{2}.*") && leadingDate(text) == null;
    return wellFormed
        ? new BadValue("is a day that does not exist", "Correct the value, or use type: text.")
        : new BadValue(
            "is not a " + type + " like " + example,
            "Say how it is written, as in format: dd.MM.yyyy.");
  }

  private static int part(Matcher time, int group) {
    return time.group(group) == null ? 0 : Integer.parseInt(time.group(group));
  }

  private static @Nullable LocalDate leadingDate(String text) {
    if (text.length() < DATE_LENGTH || text.charAt(4) != '-' || text.charAt(7) != '-') {
      return null;
    }
    int year = digits(text, 0, 4);
    int month = digits(text, 5, 7);
    int day = digits(text, 8, 10);
    boolean exists =
        year > 0
            && month > 0
            && month <= 12
            && day > 0
            && day <= Month.of(month).length(Year.isLeap(year));
    return exists ? LocalDate.of(year, month, day) : null;
  }

  private static int digits(String text, int from, int to) {
    int number = 0;
    for (int i = from; i < to; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      number = 10 * number + digit;
    }
    return number;
  }
}
