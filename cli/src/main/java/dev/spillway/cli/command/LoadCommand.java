package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Loader;
import dev.spillway.cli.wiring.LocalPlans;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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
      description = "XML files, plain or compressed. Of two, the later wins.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--json", description = "Print one JSON object for each job.")
  boolean json;

  @Mixin SyncOptions syncOptions = new SyncOptions();

  public LoadCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    JobRequest.Sync sync = syncOptions.check(sources.size());
    invocation.actAs(Database.Client.LOAD);
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(invocation, stores, true);
    List<Reading> readings =
        sources.stream().map(source -> options.reading(source, stores)).toList();
    BlobStore blobs = stores.blobs();
    invocation.services().startBoth();
    Loader loader = null;
    List<JobStatus> ended = new ArrayList<>();
    for (Reading reading : readings) {
      long startedAt = System.nanoTime();
      JobRequest request =
          options.request(reading.source().location(), given.map(Mapping::asText), sync);
      // The first source is studied while the services start.
      Loader.Planned planned = new LocalPlans(invocation, stores).study(reading, given, request);
      loader = loader == null ? invocation.own(new Loader(invocation, blobs)) : loader;
      JobStatus job = loader.load(request.source(), RequestJson.write(request), planned);
      new JobReport(invocation.terminal(), invocation.services().database())
          .print(
              job, reading.source().name(), Duration.ofNanos(System.nanoTime() - startedAt), json);
      ended.add(job);
    }
    return ExitStatus.of(ended);
  }
}
