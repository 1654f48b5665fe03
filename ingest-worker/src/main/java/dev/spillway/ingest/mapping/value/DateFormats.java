package dev.spillway.ingest.mapping.value;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * Reads dates and timestamps by patterns, strictly. Patterns that disagree on a value settle
 * nothing.
 */
final class DateFormats {
  @FunctionalInterface
  private interface Reading<T> {
    T of(TemporalAccessor fields) throws BadValue;
  }

  private final Notation notation;
  private final List<DateTimeFormatter> formatters;

  /** Throws {@link IllegalArgumentException} for a pattern that is malformed or gives no day. */
  DateFormats(Notation notation) {
    this.notation = notation;
    this.formatters =
        notation.formats().stream()
            .map(pattern -> compile(pattern, requireNonNullElse(notation.locale(), Locale.ENGLISH)))
            .toList();
  }

  LocalDate date(String text) throws BadValue {
    return read(text, LocalDate::from);
  }

  Instant timestamp(String text) throws BadValue {
    return read(
        text,
        fields -> {
          LocalTime time =
              requireNonNullElse(fields.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT);

          LocalDateTime local = LocalDate.from(fields).atTime(time);
          return Dates.inZone(local, ZoneNames.in(text, fields).orElse(notation.zone()));
        });
  }

  private <T> T read(String text, Reading<T> reading) throws BadValue {
    Set<T> results = new LinkedHashSet<>();
    for (DateTimeFormatter formatter : formatters) {
      try {
        TemporalAccessor fields = formatter.parse(text);
        if (LocalDate.from(fields).getYear() <= 9999) {
          results.add(reading.of(fields));
        }
      } catch (DateTimeException notThisOne) {
        // Another pattern may fit.
      }
    }
    if (results.size() == 1) {
      return results.iterator().next();
    }
    throw results.isEmpty()
        ? new BadValue(
            "is no day that exists in the format " + String.join(" or ", notation.formats()),
            "Correct the value, or add its pattern to format.")
        : new BadValue(
            "could be " + results.stream().map(String::valueOf).collect(joining(" or ")),
            "Keep only the right one of the patterns in format.");
  }

  private static DateTimeFormatter compile(String pattern, Locale locale) {
    // Strict parsing wants an era beside "yyyy".
    DateTimeFormatter formatter =
        new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .appendPattern(pattern)
            .parseDefaulting(ChronoField.ERA, 1)
            .toFormatter(locale)
            .withResolverStyle(ResolverStyle.STRICT);
    String letters = pattern.replaceAll("'[^']*'", "");
    try {
      TemporalAccessor trial =
          formatter.parse(
              formatter.format(ZonedDateTime.of(2024, 11, 23, 14, 5, 6, 0, ZoneId.of("UTC"))));
      if (trial.query(TemporalQueries.localDate()) == null
          || (letters.matches(".*[hKms].*") && trial.query(TemporalQueries.localTime()) == null)) {
        throw new IllegalArgumentException(
            "it does not give a whole day and time (yyyy is the year, MM the month, dd the day, HH the hour, mm the minute)");
      }
    } catch (DateTimeException e) {
      throw new IllegalArgumentException("it cannot read back what it writes", e);
    }
    return formatter;
  }
}
