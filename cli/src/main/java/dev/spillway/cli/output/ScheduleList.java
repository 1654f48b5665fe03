package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.ingest.source.Locations;
import java.io.IOException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;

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
      terminal.warn("There is no schedule yet; " + Phrases.command("schedule add") + " makes one.");
    }
    for (Schedule schedule : schedules) {
      Optional<RunResult> last = lastRuns.apply(schedule.name());
      if (asJson) {
        new JsonLines(terminal.out()).line(schedule.toJson(last));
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
              + (schedule.keepGoing() ? ", --keep-going" : "")
              + (schedule.undoOnFailure() ? ", --undo-on-failure" : "")
              + schedule.maxChanged().map(", --max-changed "::concat).orElse(""));
      terminal.say(
          "  last: "
              + last.map(
                      run ->
                          TIME.format(run.started().atZone(schedule.zone()))
                              + ", "
                              + Phrases.oneLine(run.describe().lines().findFirst().orElse("")))
                  .orElse("never"));
      terminal.say(
          "  next: " + (next == null ? "paused" : TIME.format(next.atZone(schedule.zone()))));
    }
  }
}
