package dev.spillway.console.schedule;

import com.github.kagkarlsson.scheduler.task.ExecutionComplete;
import com.github.kagkarlsson.scheduler.task.schedule.CronSchedule;
import com.github.kagkarlsson.scheduler.task.schedule.CronStyle;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;

/** The times that five fields of cron name, on the clocks of a zone. */
public final class Cron {
  /** The 29th of February can be eight years away. */
  private static final Duration LONGEST_WAIT = Duration.ofDays(9 * 366);

  private final String text;
  private final ZoneId zone;

  /** In UTC, whose clocks never change: it stands for the zone's clocks, as they are read. */
  private final CronSchedule onTheClock;

  private final boolean everyHour;

  /** Fails unless the text names some time. */
  public Cron(String text, ZoneId zone) {
    List<String> fields = List.of(text.strip().split("\\s+", -1));
    this.text = String.join(" ", fields);
    this.zone = zone;
    if (fields.size() != 5) {
      throw wrong("has " + Phrases.count(fields.size(), "field") + ", not five");
    }
    this.everyHour = fields.get(1).equals("*");
    try {
      this.onTheClock = new CronSchedule(this.text, ZoneOffset.UTC, CronStyle.UNIX);
      LocalDateTime some = LocalDate.EPOCH.atStartOfDay();
      if (next(some).isAfter(some.plus(LONGEST_WAIT))) {
        throw wrong("names a day that never comes");
      }
    } catch (IllegalArgumentException e) {
      throw wrong("cannot be read (" + Phrases.oneLine(Failure.reason(e)) + ")");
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

  private LocalDateTime next(LocalDateTime after) {
    Instant next =
        onTheClock.getNextExecutionTime(
            ExecutionComplete.simulatedSuccess(after.toInstant(ZoneOffset.UTC)));
    return LocalDateTime.ofInstant(next, ZoneOffset.UTC);
  }

  private Failure wrong(String problem) {
    return Failure.usage(
        "the cron expression "
            + Phrases.quote(text)
            + " "
            + problem
            + "\nThey are minute, hour, day, month and weekday: \"30 2 * * *\" is every night at 2:30.");
  }
}
