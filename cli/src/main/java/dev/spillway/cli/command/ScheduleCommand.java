package dev.spillway.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.ScheduleList;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.ManualRun;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.console.schedule.Cron;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Url;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** {@code spillway schedule}. */
@Command(
    name = "schedule",
    description =
        "Import the new files of a folder, bucket or server at set times. They run in up or console.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class ScheduleCommand implements Callable<Integer> {
  private static final String NAME = "The schedule's name.";

  /** The options of {@code schedule add}. */
  static final class Definition {
    @Option(
        names = "--source",
        required = true,
        paramLabel = "GLOB",
        description = "A pattern, folder or file, by its path or URL. Quote it.")
    String source = "";

    @Option(
        names = "--cron",
        required = true,
        paramLabel = "FIELDS",
        description = "Minute, hour, day, month and weekday, as in \"30 2 * * *\".")
    String cron = "";

    @Option(
        names = "--zone",
        paramLabel = "ZONE",
        description = "That of those times, such as Europe/Berlin (default: UTC).")
    String zone = "UTC";

    @Option(
        names = "--keep-going",
        description = "Take the files after one that has failed, in place of holding them back.")
    boolean keepGoing;

    @Option(
        names = "--replace",
        description = "Change a schedule that exists. It keeps the files that it has taken.")
    boolean replace;
  }

  private final Invocation invocation;

  @Option(
      names = "--json",
      scope = ScopeType.INHERIT,
      description = "Print one JSON object for each schedule or job.")
  boolean json;

  public ScheduleCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    list();
    return ExitStatus.OK;
  }

  @Command(description = "Add a schedule.", sortOptions = false)
  void add(
      @Parameters(paramLabel = "NAME", description = NAME) String name,
      @Mixin Definition definition,
      @Mixin ReadingOptions options,
      @Mixin SyncOptions syncOptions)
      throws IOException, InterruptedException {
    if (!name.matches("[\\p{L}\\p{N}_][\\p{L}\\p{N}._-]{0,99}")) {
      throw Failure.usage(
          "a schedule's name has up to 100 letters, digits, dots, hyphens and underscores");
    }
    ZoneId zone = zone(definition.zone);
    Cron cron = new Cron(definition.cron, zone);
    JobRequest.Sync sync = syncOptions.check();
    String source = lasting(definition.source);
    Path inbox = invocation.home().inbox();
    if (source.matches(Pattern.quote(inbox.toString()) + "(/[^/]*[*?\\[{].*|/[^/]*\\.[^/]*|/?)")) {
      throw Failure.usage(
          "up takes the files in "
              + inbox
              + " itself, and moves them\nGive the schedule a folder inside it, or any other in sources.allow.");
    }
    JobRequest request = options.standingRequest(source, sync, invocation);
    Schedule schedule =
        new Schedule(
            name,
            source,
            RequestJson.write(request),
            cron.text(),
            zone,
            sync != JobRequest.Sync.NO,
            definition.keepGoing,
            cron.after(Instant.now()));
    if (!schedules().add(schedule, definition.replace)) {
      throw Failure.usage("there is a schedule " + name + " already\nChange it with --replace.");
    }
    warnUnlessAllowed(source);
    show(List.of(schedules().require(name)));
  }

  @Command(description = "List the schedules, with the last result and the next time of each.")
  void list() throws IOException, InterruptedException {
    show(schedules().all());
  }

  @Command(
      description = "Run a schedule now, paused or not, and wait for its jobs. It needs no up.")
  int run(@Parameters(paramLabel = "NAME", description = NAME) String name)
      throws IOException, InterruptedException {
    invocation.actAs(Database.Client.LOAD);
    invocation.services().startBoth();
    schedules().require(name);
    Terminal terminal = invocation.terminal();
    Database database = invocation.services().database();
    RunResult result =
        new ManualRun(invocation)
            .of(
                name,
                job ->
                    new JobReport(terminal, database)
                        .printBriefly(job, job.source(), job.took(), json));
    terminal.warn(new ScheduleList(terminal).describe(result));
    invocation.postEndings();
    return ExitStatus.of(result.hasFailed(), result.rejected() > 0);
  }

  @Command(description = "Start no more runs of a schedule. One that has started goes on.")
  void pause(@Parameters(paramLabel = "NAME", description = NAME) String name)
      throws IOException, InterruptedException {
    move(name, schedule -> null);
  }

  @Command(description = "Let a paused schedule run again, from its next time on.")
  void resume(@Parameters(paramLabel = "NAME", description = NAME) String name)
      throws IOException, InterruptedException {
    move(
        name,
        schedule ->
            requireNonNullElse(
                schedule.nextRun(),
                new Cron(schedule.cron(), schedule.zone()).after(Instant.now())));
  }

  @Command(
      description =
          "Remove a schedule, and forget which files it has taken. What it has loaded stays.")
  void remove(@Parameters(paramLabel = "NAME", description = NAME) String name)
      throws IOException, InterruptedException {
    schedules().remove(schedules().require(name).name());
  }

  private void move(String name, Function<Schedule, @Nullable Instant> next)
      throws IOException, InterruptedException {
    Schedule seen;
    do {
      seen = schedules().require(name);
    } while (!schedules().move(seen, next.apply(seen)));
    show(List.of(schedules().require(name)));
  }

  private void show(List<Schedule> some) throws IOException, InterruptedException {
    Schedules schedules = schedules();
    new ScheduleList(invocation.terminal()).print(some, schedules::lastRun, json);
  }

  /** The source as other processes find it. */
  private static String lasting(String source) throws IOException {
    if (source.isBlank() || source.equals(Locations.STANDARD_INPUT)) {
      throw Failure.usage("--source takes a path or a URL");
    }
    return Locations.isUrl(source)
        ? Locations.withoutSecret(source)
        : FileSource.absolute(Path.of(source)).toString();
  }

  private void warnUnlessAllowed(String source) {
    AllowList allowed = new AllowList(invocation.settings());
    try {
      if (Locations.isRemote(source)) {
        allowed.require(Url.parse(source));
      } else {
        allowed.require(source);
      }
    } catch (Failure refused) {
      invocation
          .terminal()
          .warn("warning: with these settings, its runs would fail: " + refused.getMessage());
    }
  }

  private static ZoneId zone(String name) {
    try {
      return ZoneId.of(name);
    } catch (DateTimeException e) {
      throw Failure.usage(
          "--zone: there is no zone "
              + Phrases.quote(name)
              + "\n"
              + Suggestion.nearest(name, List.copyOf(ZoneId.getAvailableZoneIds()))
                  .map(near -> "Did you mean " + near + "?")
                  .orElse("Zones are named like Europe/Berlin."));
    }
  }

  private Schedules schedules() throws IOException, InterruptedException {
    return new Schedules(invocation.services().database());
  }
}
