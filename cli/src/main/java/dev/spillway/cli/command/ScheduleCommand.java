package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.ScheduleList;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.engine.role.ManualRun;
import dev.spillway.engine.schedule.ScheduleBook;
import dev.spillway.engine.webhook.Webhook;
import dev.spillway.indexer.schedule.RunResult;
import dev.spillway.indexer.schedule.Schedule;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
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
  public Integer call() throws IOException {
    list();
    return ExitStatus.OK;
  }

  @Command(description = "Add a schedule.", sortOptions = false)
  void add(
      @Parameters(paramLabel = "NAME", description = NAME) String name,
      @Mixin Definition definition,
      @Mixin ReadingOptions options,
      @Mixin SyncOptions syncOptions,
      @Mixin CautionOptions cautionOptions)
      throws IOException {
    ScheduleBook.Timing timing = ScheduleBook.Timing.of(name, definition.cron, definition.zone);
    JobRequest request =
        options
            .forSchedule(invocation, syncOptions.check())
            .withSource(definition.source)
            .withCaution(cautionOptions.caution());
    Schedule added = book().add(timing, request, definition.keepGoing, definition.replace);
    try {
      invocation.engine().stores().sources(Sources.Trust.ALLOWED).checkAllowed(added.source());
    } catch (Failure refused) {
      invocation
          .terminal()
          .warn("warning: with these settings, its runs would fail: " + refused.getMessage());
    }
    show(List.of(added));
  }

  @Command(description = "List the schedules, with the last result and the next time of each.")
  void list() throws IOException {
    show(schedules().all());
  }

  @Command(
      description = "Run a schedule now, paused or not, and wait for its jobs. It needs no up.")
  int run(@Parameters(paramLabel = "NAME", description = NAME) String name)
      throws IOException, InterruptedException {
    invocation.actAsLoad();
    invocation.engine().services().startBoth();
    schedules().require(name);
    JobReport report = new JobReport(invocation.terminal(), invocation.engine(), json);
    RunResult result = new ManualRun(invocation.engine()).of(name, report);
    invocation.terminal().warn(result.describe());
    Webhook.deliverNow(invocation.engine(), report);
    return ExitStatus.of(result.hasFailed(), result.rejected() > 0);
  }

  @Command(description = "Start no more runs of a schedule. One that has started goes on.")
  void pause(@Parameters(paramLabel = "NAME", description = NAME) String name) throws IOException {
    show(List.of(book().pause(name)));
  }

  @Command(description = "Let a paused schedule run again, from its next time on.")
  void resume(@Parameters(paramLabel = "NAME", description = NAME) String name) throws IOException {
    show(List.of(book().resume(name)));
  }

  @Command(
      description =
          "Remove a schedule, and forget which files it has taken. What it has loaded stays.")
  void remove(@Parameters(paramLabel = "NAME", description = NAME) String name) throws IOException {
    schedules().remove(schedules().require(name).name());
  }

  private ScheduleBook book() throws IOException {
    return new ScheduleBook(invocation.engine());
  }

  private void show(List<Schedule> some) throws IOException {
    Schedules schedules = schedules();
    new ScheduleList(invocation.terminal()).print(some, schedules::lastRun, json);
  }

  private Schedules schedules() throws IOException {
    return book().schedules();
  }
}
