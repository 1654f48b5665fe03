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
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads dates and timestamps by patterns, strictly. Patterns that disagree on a value settle
 * nothing.
 */
final class DateFormats {
  /** A year of two digits is this one or one of the 99 after it. */
  static final int FIRST_SHORT_YEAR = 1969;

  private static final Pattern QUOTED_OR_YEAR = Pattern.compile("'[^']*'|y+|u+");

  /** Reads one way of writing a time; nothing if the text is written in another. */
  @FunctionalInterface
  private interface Form {
    Optional<Dates.Written> read(String text) throws BadValue;
  }

  @FunctionalInterface
  private interface Reading<T> {
    T of(Dates.Written written) throws BadValue;
  }

  private final Notation notation;
  private final List<Form> forms;

  /** Throws {@link IllegalArgumentException} for a pattern that is malformed or gives no day. */
  DateFormats(Notation notation, boolean readsZones) {
    this.notation = notation;
    this.forms =
        notation.formats().stream()
            .map(
                pattern ->
                    form(
                        pattern, requireNonNullElse(notation.locale(), Locale.ENGLISH), readsZones))
            .toList();
  }

  LocalDate date(String text) throws BadValue {
    return read(text, written -> written.time().toLocalDate());
  }

  Instant timestamp(String text) throws BadValue {
    return read(
        text,
        written ->
            Dates.inZone(written.time(), requireNonNullElse(written.zone(), notation.zone())));
  }

  /** A time that has no zone, as if it were in UTC. */
  Instant localTimestamp(String text) throws BadValue {
    return read(text, Dates::local);
  }

  private static Form form(String pattern, Locale locale, boolean readsZones) {
    if (pattern.equals("rfc822")) {
      return MailDates::read;
    } else if (pattern.equals("iso8601")) {
      return Dates::written;
    }
    DateTimeFormatter formatter = compile(pattern, locale);
    return text -> {
      try {
        TemporalAccessor fields = formatter.parse(text);
        LocalDateTime time =
            LocalDate.from(fields)
                .atTime(
                    requireNonNullElse(
                        fields.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT));
        return time.getYear() > 9999
            ? Optional.empty()
            : Optional.of(
                new Dates.Written(
                    time, readsZones ? ZoneNames.in(text, fields).orElse(null) : null));
      } catch (DateTimeException notThisOne) {
        return Optional.empty();
      }
    };
  }

  private <T> T read(String text, Reading<T> reading) throws BadValue {
    Set<T> results = new LinkedHashSet<>();
    for (Form form : forms) {
      Optional<Dates.Written> written = form.read(text);
      if (written.isPresent()) {
        results.add(reading.of(written.get()));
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
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    int from = 0;
    for (Matcher part = QUOTED_OR_YEAR.matcher(pattern); part.find(); ) {
      if (part.group().matches("yy|uu")) {
        builder
            .appendPattern(pattern.substring(from, part.start()))
            .appendValueReduced(
                part.group().equals("yy") ? ChronoField.YEAR_OF_ERA : ChronoField.YEAR,
                2,
                2,
                FIRST_SHORT_YEAR);
        from = part.end();
      }
    }
    // Strict parsing wants an era beside "yyyy".
    DateTimeFormatter formatter =
        builder
            .appendPattern(pattern.substring(from))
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
