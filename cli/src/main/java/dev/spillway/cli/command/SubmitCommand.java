package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.message.Ticket;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.json.Json;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway submit}. */
@Command(
    name = "submit",
    description = "Put jobs on the ingest topic for the workers, print their ids, and return.",
    sortOptions = false)
public final class SubmitCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description =
          "What load takes, where the workers may read it (sources.allow). Of two, the later wins.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--json", description = "Print one JSON object for each job.")
  boolean json;

  @Mixin SyncOptions syncOptions = new SyncOptions();

  @Mixin UndoOption undoOption = new UndoOption();

  public SubmitCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    JobRequest request =
        options.forJob(invocation, syncOptions.check()).withCaution(undoOption.caution());
    Terminal terminal = invocation.terminal();
    JobReport report = new JobReport(terminal, invocation.engine(), json);
    JobService jobs = invocation.jobs();
    for (Ticket job : jobs.submit(sources, request, report)) {
      if (json) {
        terminal.sayJson(Json.object("job", job.id()));
      } else {
        terminal.say(job.id());
      }
    }
    jobs.missingRole().ifPresent(report::warnOfMissing);
    return ExitStatus.OK;
  }
}
