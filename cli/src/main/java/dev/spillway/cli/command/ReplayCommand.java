package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Replays;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway replay}. */
@Command(
    name = "replay",
    description =
        "Load a job's rejects again, in the place in the order that they had, so that they overwrite nothing newer.",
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
    invocation.actAs(Database.Client.LOAD);
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(invocation, stores, true);
    invocation.services().startBoth();
    Replays.Result result =
        new Replays(invocation, invocation.terminal(), stores, Sources.Trust.OWN)
            .run(id, given, options.charset(), options.repairKinds(), options.maxRejects);
    JobStatus job = result.job();
    if (job != null) {
      new JobReport(invocation.terminal(), invocation.services().database())
          .print(job, job.source(), Duration.ofNanos(System.nanoTime() - startedAt), json);
    }
    result.remarks().forEach(invocation.terminal()::warn);
    return ExitStatus.of(
        job != null && job.state() != JobStatus.State.DONE,
        (job != null && job.rejected() > 0) || result.leftOut() > 0);
  }
}
