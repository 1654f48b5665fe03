package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.LocalLoads;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.find.Found;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  /** What all jobs have put into categories, and have passed over. */
  private Findings found = Findings.NONE;

  public LoadCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobRequest.Sync sync = syncOptions.check();
    invocation.actAs(Database.Client.LOAD);
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(invocation, stores, true);
    List<Found> files = stores.named().find(sources);
    LocalLoads loads = new LocalLoads(invocation, invocation.terminal(), stores);
    invocation.services().startBoth();
    long startedAt = System.nanoTime();
    List<JobStatus> ended =
        invocation
            .own(loads)
            .load(
                files, given, options.request("", given.map(Mapping::asText), sync), this::report);
    if (!json && ended.size() == 1) {
      report().printTables(found);
    } else if (!json) {
      report().printTotal(ended, found, Duration.ofNanos(System.nanoTime() - startedAt));
    }
    invocation.postEndings();
    return ExitStatus.of(ended);
  }

  private void report(JobStatus job, String name, Duration took)
      throws IOException, InterruptedException {
    Map<String, Long> tally = new HashMap<>(report().printBriefly(job, name, took, json).tally());
    tally
        .keySet()
        .removeIf(key -> !key.startsWith(Findings.CATEGORY) && !key.startsWith(Findings.BESIDE));
    found = found.and(new Findings(null, tally));
  }

  private JobReport report() throws IOException, InterruptedException {
    return new JobReport(invocation.terminal(), invocation.services().database());
  }
}
