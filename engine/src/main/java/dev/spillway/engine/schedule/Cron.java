package dev.spillway.engine.schedule;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The times that five fields of cron name, on the clocks of a zone. */
public final class Cron {
  /** The 29th of February can be eight years away. */
  private static final int LONGEST_WAIT_YEARS = 9;

  private static final Map<String, String> SHORTHANDS =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@midnight", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *",
          "@yearly", "0 0 1 1 *",
          "@annually", "0 0 1 1 *");

  private final String text;
  private final ZoneId zone;
  private final BitSet minutes;
  private final BitSet hours;
  private final BitSet days;
  private final BitSet months;
  private final BitSet weekdays;
  private final boolean everyHour;

  /** If days and weekdays are both named, a date need only be one of the two. */
  private final boolean eitherDay;

  /** Fails unless the text names some time. */
  public Cron(String text, ZoneId zone) {
    String whole = SHORTHANDS.getOrDefault(text.strip().toLowerCase(Locale.ROOT), text.strip());
    List<String> fields = List.of(whole.split("\\s+", -1));
    this.text = String.join(" ", fields);
    this.zone = zone;
    if (fields.size() != 5) {
      throw wrong("has " + Phrases.count(fields.size(), "field") + ", not five");
    }
    try {
      this.minutes = CronField.MINUTE.read(fields.get(0));
      this.hours = CronField.HOUR.read(fields.get(1));
      this.days = CronField.DAY.read(fields.get(2));
      this.months = CronField.MONTH.read(fields.get(3));
      this.weekdays = CronField.WEEKDAY.read(fields.get(4));
    } catch (IllegalArgumentException e) {
      throw wrong(Failure.reason(e));
    }
    this.everyHour = CronField.isOpen(fields.get(1));
    this.eitherDay = !CronField.isOpen(fields.get(2)) && !CronField.isOpen(fields.get(4));
    if (LocalDate.EPOCH
        .datesUntil(LocalDate.EPOCH.plusYears(LONGEST_WAIT_YEARS))
        .noneMatch(this::isNamed)) {
      throw wrong("names a day that never comes");
    }
  }

  public String text() {
    return text;
  }

  /**
   * The first time after a moment. A time that the clocks skip comes as much later as they jump,
   * and one that they repeat comes only the first time, unless the schedule is for every hour.
   */
  public Instant after(Instant moment) {
    ZoneOffset offset = zone.getRules().getOffset(moment);
    Instant sameOffset = next(LocalDateTime.ofInstant(moment, offset)).toInstant(offset);
    if (everyHour && Duration.between(moment, sameOffset).toMinutes() <= 60) {
      return sameOffset;
    }
    // Just after a jump, a skipped time that the clocks have passed may still be to come.
    ZoneOffset before = zone.getRules().getOffset(moment.minus(Duration.ofHours(2)));
    LocalDateTime time =
        LocalDateTime.ofInstant(
            moment, before.getTotalSeconds() < offset.getTotalSeconds() ? before : offset);
    do {
      time = next(time);
    } while (!time.atZone(zone).toInstant().isAfter(moment));
    return time.atZone(zone).toInstant();
  }

  /** The next time that is named, on a clock that never jumps. */
  private LocalDateTime next(LocalDateTime after) {
    LocalDateTime time = after.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1);
    while (true) {
      if (!isNamed(time.toLocalDate())) {
        time = time.truncatedTo(ChronoUnit.DAYS).plusDays(1);
      } else if (hours.get(time.getHour()) && minutes.get(time.getMinute())) {
        return time;
      } else {
        time = time.plusMinutes(1);
      }
    }
  }

  private boolean isNamed(LocalDate date) {
    boolean day = days.get(date.getDayOfMonth());
    boolean weekday = weekdays.get(date.getDayOfWeek().getValue() % 7);
    return months.get(date.getMonthValue()) && (eitherDay ? day || weekday : day && weekday);
  }

  private Failure wrong(String problem) {
    return Failure.usage(
        "the cron expression "
            + Phrases.quote(text)
            + " "
            + problem
            + "\nThe fields are minute, hour, day, month and weekday: \"30 2 * * *\" is every night at 2:30.");
  }
}
