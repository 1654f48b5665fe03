package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Loader;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobRules;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.StoredJob;
import dev.spillway.ingest.job.Plan;
import dev.spillway.ingest.job.Replay;
import dev.spillway.ingest.job.Work;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.path.Step;
import dev.spillway.ingest.path.ValuePath;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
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

  @Parameters(paramLabel = "JOB", description = "The id that load printed.")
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
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(stores);
    invocation.services().startBoth();
    Database database = invocation.services().database();
    Jobs jobs = new Jobs(database);
    StoredJob original = jobs.require(id);
    ReadOptions reading =
        stores.options(
            new FolderResolver(Path.of(original.source()).resolveSibling(".")),
            options.charset(),
            options.repairKinds());
    List<Work> splits = new ArrayList<>();
    List<Long> withoutXml = new ArrayList<>();
    jobs.forEachReject(
        id,
        reject -> {
          if (reject.xml().length() == 0) {
            withoutXml.add(reject.line());
          } else {
            splits.add(Replay.of(splits.size(), reject, original.source(), reading));
          }
        });
    if (!withoutXml.isEmpty()) {
      invocation
          .terminal()
          .warn(
              Phrases.count(withoutXml.size(), "reject")
                  + ", the first at line "
                  + withoutXml.get(0)
                  + ", cannot be replayed, for want of XML\nLoad the source again.");
    }
    if (splits.isEmpty()) {
      invocation.terminal().warn("Job " + id + " has no reject to replay.");
      return ExitStatus.of(false, !withoutXml.isEmpty());
    }
    Mapping mapping = mapping(given, original);
    Loader.Request request =
        new Loader.Ready(
            original.source(),
            Plan.of(splits),
            mapping,
            false,
            original.contentHash(),
            new JobRules(options.maxRejects, JobRules.NO_SYNC, original.stampedBy()));
    JobStatus job = invocation.own(new Loader(invocation, stores.blobs())).load(request);
    new JobReport(invocation.terminal(), database)
        .print(job, original.source(), Duration.ofNanos(System.nanoTime() - startedAt), json);
    if (job.state() == JobStatus.State.DONE && job.records() < splits.size()) {
      invocation
          .terminal()
          .warn(
              "Of "
                  + Phrases.count(splits.size(), "reject")
                  + ", the mapping's paths and \"where\" took only "
                  + job.records()
                  + ".");
    }
    return ExitStatus.of(
        job.state() != JobStatus.State.DONE,
        job.counts().get(Counts.Outcome.REJECTED) > 0 || !withoutXml.isEmpty());
  }

  private Mapping mapping(Optional<Mapping> given, StoredJob original) {
    if (given.isEmpty()) {
      return MappingReader.parse("the mapping of job " + id, original.mapping());
    }
    List<List<Step>> kept =
        MappingReader.absolutePaths(original.mapping()).stream().map(ValuePath::steps).toList();
    for (ValuePath path : given.get().absolutePaths()) {
      if (!kept.contains(path.steps())) {
        throw Failure.usage(
            "the rejects were kept without the values at "
                + path.text()
                + "\nLoad the whole source with this mapping.");
      }
    }
    if (given.get().hasKeylessRecords() && original.contentHash().isEmpty()) {
      throw Failure.usage(
          "the job's records had keys, so the mapping of its replay needs them too");
    }
    return given.get();
  }
}
