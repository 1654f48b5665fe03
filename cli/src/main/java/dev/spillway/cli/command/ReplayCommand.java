package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.process.Invocation;
import dev.spillway.engine.job.Replays;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.infer.Hints;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway replay}. */
@Command(
    name = "replay",
    description =
        "Load a job's rejects again, usually with a repair. They overwrite nothing that a later job has loaded.",
    sortOptions = false)
public final class ReplayCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(paramLabel = "JOB", description = "The job's id.")
  String id = "";

  @Mixin MappingOptions options = new MappingOptions();

  @Option(names = "--json", description = "Print the job as a JSON object.")
  boolean json;

  public ReplayCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    long startedAt = System.nanoTime();
    invocation.actAsLoad();
    JobReport report = new JobReport(invocation.terminal(), invocation.engine(), json);
    Replays.Result result =
        invocation.jobs().replay(id, options.request(invocation, Hints.NONE, true), report);
    JobStatus job = result.job();
    if (job != null) {
      report.print(job, job.source(), Duration.ofNanos(System.nanoTime() - startedAt));
    }
    result.remarks().forEach(invocation.terminal()::warn);
    return ExitStatus.of(
        job != null && job.state() != JobStatus.State.DONE,
        (job != null && job.rejected() > 0) || result.leftOut() > 0);
  }
}
