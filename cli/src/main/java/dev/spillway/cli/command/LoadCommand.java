package dev.spillway.cli.command;

import dev.spillway.cli.output.DryRunReport;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.process.Invocation;
import dev.spillway.engine.webhook.Webhook;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway load}. */
@Command(
    name = "load",
    description = "Load XML files into PostgreSQL, one job each, and wait for them.",
    sortOptions = false)
public final class LoadCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      paramLabel = "SOURCE",
      arity = "1..*",
      description =
          "XML files or archives, plain or compressed: paths, folders, patterns, URLs, or - for standard input. Of two, the later wins.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--json", description = "Print one JSON object for each job.")
  boolean json;

  @Mixin SyncOptions syncOptions = new SyncOptions();

  @Option(
      names = "--dry-run",
      description =
          "Store nothing. Print the counts, the new columns and the first changes that the load would have.")
  boolean dryRun;

  @Mixin CautionOptions cautionOptions = new CautionOptions();

  public LoadCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobRequest.Sync sync = syncOptions.check();
    invocation.actAsLoad();
    JobRequest request = options.forJob(invocation, sync).withCaution(cautionOptions.caution());
    if (dryRun) {
      return ExitStatus.of(
          invocation
              .jobs()
              .dryRuns()
              .run(sources, request, new DryRunReport(invocation.terminal(), json)));
    }
    JobReport report = new JobReport(invocation.terminal(), invocation.engine(), json);
    long startedAt = System.nanoTime();
    List<JobStatus> ended = invocation.jobs().load(sources, request, report);
    report.printTotal(ended, Duration.ofNanos(System.nanoTime() - startedAt));
    Webhook.deliverNow(invocation.engine(), report);
    return ExitStatus.of(ended);
  }
}
