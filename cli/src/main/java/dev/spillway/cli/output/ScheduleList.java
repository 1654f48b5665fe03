package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.ingest.source.Locations;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Prints schedules and their runs. */
public final class ScheduleList {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm xxx", Locale.ROOT);

  private final Terminal terminal;

  public ScheduleList(Terminal terminal) {
    this.terminal = terminal;
  }

  public void print(
      List<Schedule> schedules, Function<String, Optional<RunResult>> lastRuns, boolean asJson)
      throws IOException {
    if (schedules.isEmpty() && !asJson) {
      terminal.warn(
          "There is no schedule yet; " + Terminal.command("schedule add") + " makes one.");
    }
    for (Schedule schedule : schedules) {
      Optional<RunResult> last = lastRuns.apply(schedule.name());
      if (asJson) {
        new JsonLines(terminal.out()).line(json(schedule, last));
        continue;
      }
      Instant next = schedule.nextRun();
      terminal.say(
          schedule.name()
              + ": "
              + Locations.shown(schedule.source())
              + " at \""
              + schedule.cron()
              + "\" "
              + schedule.zone()
              + (schedule.sync() ? ", --sync" : "")
              + (schedule.keepGoing() ? ", --keep-going" : ""));
      terminal.say(
          "  last: "
              + last.map(
                      run ->
                          TIME.format(run.started().atZone(schedule.zone()))
                              + ", "
                              + Phrases.oneLine(describe(run).lines().findFirst().orElse("")))
                  .orElse("never"));
      terminal.say(
          "  next: " + (next == null ? "paused" : TIME.format(next.atZone(schedule.zone()))));
    }
  }

  public String describe(RunResult run) {
    return switch (run.state()) {
      case "failed" -> "failed: " + run.error();
      case "done" ->
          run.jobs() == 0
              ? "done, with nothing to take"
              : "done, with "
                  + Phrases.count(run.jobs(), "job")
                  + (run.rejected() > 0 ? " and " + Phrases.count(run.rejected(), "reject") : "");
      default -> run.state();
    };
  }

  private static Map<String, @Nullable Object> json(Schedule schedule, Optional<RunResult> last) {
    return Json.object(
        "name",
        schedule.name(),
        "source",
        Locations.shown(schedule.source()),
        "cron",
        schedule.cron(),
        "zone",
        schedule.zone().getId(),
        "sync",
        schedule.sync(),
        "keep_going",
        schedule.keepGoing(),
        "paused",
        schedule.nextRun() == null,
        "next",
        schedule.nextRun(),
        "last",
        last.map(
                run ->
                    Json.object(
                        "started",
                        run.started(),
                        "state",
                        run.state(),
                        "jobs",
                        run.jobs(),
                        "rejected",
                        run.rejected(),
                        "error",
                        run.error()))
            .orElse(null));
  }
}
