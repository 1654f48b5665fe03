package dev.spillway.engine.schedule;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adds, pauses and resumes schedules, for the command line and the console alike. */
public final class ScheduleBook {
  /** A name and its times, checked. */
  public record Timing(String name, Cron cron, ZoneId zone) {
    public static Timing of(String name, String cron, String zoneName) {
      if (!name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{N}._-]{0,99}")) {
        throw Failure.usage(
            "a schedule's name has up to 100 letters, digits, dots, hyphens and underscores");
      }
      try {
        ZoneId zone = ZoneId.of(zoneName);
        return new Timing(name, new Cron(cron, zone), zone);
      } catch (DateTimeException e) {
        throw Failure.usage(
            "there is no zone "
                + Phrases.quote(zoneName)
                + "\n"
                + Suggestion.nearest(zoneName, List.copyOf(ZoneId.getAvailableZoneIds()))
                    .map(near -> "Did you mean " + near + "?")
                    .orElse("Zones are named like Europe/Berlin."));
      }
    }
  }

  private final EngineContext context;

  public ScheduleBook(EngineContext context) {
    this.context = context;
  }

  /** The next few times; none while it is paused. */
  public static List<Instant> nextTimes(Schedule schedule, int count) {
    Instant next = schedule.nextRun();
    return next == null
        ? List.of()
        : Stream.iterate(next, new Cron(schedule.cron(), schedule.zone())::after)
            .limit(count)
            .toList();
  }

  public Schedule add(Timing timing, JobRequest request, boolean keepGoing, boolean replace)
      throws IOException {
    String source = ScheduleFiles.lasting(request.source(), context.settings().home());
    Schedule schedule =
        new Schedule(
            timing.name(),
            source,
            RequestJson.write(request.withSource(source)),
            timing.cron().text(),
            timing.zone(),
            request.sync() != JobRequest.Sync.NO,
            keepGoing,
            timing.cron().after(context.clock().instant()));
    if (!schedules().add(schedule, replace)) {
      throw Failure.usage(
          "there is a schedule "
              + timing.name()
              + " already\nChoose another name, or change it with --replace.");
    }
    return schedules().require(timing.name());
  }

  public Schedule pause(String name) {
    return move(name, schedule -> null);
  }

  public Schedule resume(String name) {
    return move(
        name,
        schedule ->
            requireNonNullElse(
                schedule.nextRun(),
                new Cron(schedule.cron(), schedule.zone()).after(context.clock().instant())));
  }

  public Schedules schedules() {
    return new Schedules(context.database());
  }

  private Schedule move(String name, Function<Schedule, @Nullable Instant> next) {
    Schedule seen;
    do {
      seen = schedules().require(name);
    } while (!schedules().move(seen, next.apply(seen)));
    return schedules().require(name);
  }
}
