package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Progress;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Loader;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.job.Plan;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.source.Content;
import dev.spillway.xml.fault.Place;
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
      description = "XML files, plain or compressed. Of two, the later wins.")
  List<String> sources = new ArrayList<>();

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--json", description = "Print one JSON object for each job.")
  boolean json;

  @Option(
      names = "--sync",
      description =
          "Also delete the nodes of the source's collections that it does not mention, if every record loads.")
  boolean sync;

  @Option(
      names = "--force",
      description = "Let --sync delete more than sync.max_percent of a collection.")
  boolean force;

  public LoadCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (sync && sources.size() > 1) {
      throw Failure.usage(
          "--sync takes one source: of several, each would delete the others' nodes");
    } else if (force && !sync) {
      throw Failure.usage("--force belongs to --sync");
    }
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(stores);
    List<Reading> readings =
        sources.stream().map(source -> options.reading(source, stores)).toList();
    BlobStore blobs = stores.blobs();
    invocation.services().startBoth();
    Loader loader = null;
    boolean failed = false;
    boolean rejects = false;
    for (Reading reading : readings) {
      long startedAt = System.nanoTime();
      // The first source is studied while the services start.
      Loader.Request request = prepare(reading, given);
      loader = loader == null ? invocation.own(new Loader(invocation, blobs)) : loader;
      JobStatus job = loader.load(request);
      new JobReport(invocation.terminal(), invocation.services().database())
          .print(
              job, reading.source().name(), Duration.ofNanos(System.nanoTime() - startedAt), json);
      failed |= job.state() != JobStatus.State.DONE;
      rejects |= job.counts().get(Counts.Outcome.REJECTED) > 0;
    }
    return ExitStatus.of(failed, rejects);
  }

  private Loader.Request prepare(Reading reading, Optional<Mapping> given) {
    Terminal terminal = invocation.terminal();
    try {
      Mapping mapping = given.orElseGet(() -> options.infer(reading, storedTypes(), terminal));
      String hash =
          mapping.hasKeylessRecords()
              ? Content.hash(
                  reading.source(),
                  new Progress(terminal, "Hashing", reading.source().size())::advance)
              : "";
      Settings settings = invocation.settings();
      JobRules rules =
          new JobRules(
              options.maxRejects,
              !sync ? JobRules.NO_SYNC : force ? 100 : settings.get(Known.SYNC_MAX_PERCENT),
              "");
      return new Loader.Ready(
          reading.source().location(),
          Plan.cutting(reading, mapping, settings.get(Known.SPLIT_SIZE)),
          mapping,
          given.isEmpty(),
          hash,
          rules);
    } catch (IOException e) {
      return new Loader.Unreadable(reading.source().location(), reading.describe(e, Place.START));
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.INPUT) {
        throw e;
      }
      return new Loader.Unreadable(reading.source().location(), e.getMessage());
    }
  }

  /**
   * Waits for the database only when it is first asked, which is after the source has been read.
   */
  private StoredTypes storedTypes() {
    Map<String, Optional<Category>> known = new HashMap<>();
    return (category, set, attribute) ->
        known
            .computeIfAbsent(category, this::findCategory)
            .flatMap(found -> found.region(set, attribute))
            .map(region -> region.type().type());
  }

  private Optional<Category> findCategory(String name) {
    try {
      return new Categories(invocation.services().database()).find(name);
    } catch (IOException | InterruptedException e) {
      throw Failure.outside("cannot reach the database", e);
    }
  }
}
