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
import dev.spillway.ingest.collect.Sources;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.Plan;
import dev.spillway.ingest.job.Replay;
import dev.spillway.ingest.job.Study;
import dev.spillway.ingest.job.Work;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.path.Step;
import dev.spillway.ingest.path.ValuePath;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.Attachments;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.xml.option.EntityResolver;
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
    Database database = invocation.services().database();
    Jobs jobs = new Jobs(database);
    JobStatus original = jobs.require(id);
    ReadOptions own = stores.own();
    Beside beside = beside(original, jobs, stores);
    ReadOptions reading =
        new ReadOptions(
            options.charset(),
            options.repairKinds(),
            own.limits(),
            own.resolver().orElse(beside.neighbours()),
            own.externalEntities(),
            own.tempFiles());
    List<Work> splits = new ArrayList<>();
    List<Long> withoutXml = new ArrayList<>();
    jobs.forEachReject(
        id,
        reject -> {
          if (reject.xml().length() == 0) {
            withoutXml.add(reject.line());
          } else {
            splits.add(
                Replay.of(splits.size(), reject, original.source(), reading, beside.attachments()));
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
    StoredJob stored = jobs.stored(id);
    Study study = new Study(mapping(given, stored), false, stored.contentHash());
    JobRules rules =
        new JobRules(
            options.maxRejects,
            JobRules.NO_SYNC,
            "",
            stored.replayOf().isEmpty() ? id : stored.replayOf());
    Loader.Planned planned =
        (ticket, partitions) ->
            FrozenPlan.of(
                    original.source(),
                    splits.get(0).reading(),
                    study,
                    rules,
                    Long.MAX_VALUE,
                    partitions)
                .job(ticket, study.mapping(), Plan.of(splits));
    Loader loader = invocation.own(new Loader(invocation, invocation.terminal(), stores.blobs()));
    JobStatus job = loader.load(List.of(new Loader.Ready(original.source(), "", planned))).get(0);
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

  /** What a source may read apart from itself. */
  private record Beside(EntityResolver neighbours, Attachments attachments) {
    static final Beside NOTHING = new Beside(EntityResolver.NONE, Attachments.NONE);
  }

  /** A job from the topic has named its source itself, so the allow list holds here too. */
  private Beside beside(JobStatus job, Jobs jobs, Stores stores)
      throws IOException, InterruptedException {
    String first = jobs.stored(job.id()).replayOf();
    JobStatus origin = first.isEmpty() ? job : jobs.require(first);
    if (origin.source().contains(Locations.MEMBER)) {
      try {
        Sources sources =
            stores.sources(origin.byLoad() ? Sources.Trust.OWN : Sources.Trust.ALLOWED);
        Source member = invocation.own(sources.open(origin.source(), origin.source()));
        return new Beside(member.neighbours(), member.attachments());
      } catch (Failure archiveIsGone) {
        return Beside.NOTHING;
      }
    }
    Path source = Path.of(origin.source().replaceFirst("(?i)^file:/+", "/"));
    if (!source.isAbsolute()) {
      return Beside.NOTHING;
    }
    Path folder = source.resolveSibling(".");
    AllowList allowed = new AllowList(invocation.settings());
    return origin.byLoad()
        ? new Beside(new FolderResolver(folder), Attachments.beside(source, allowed::allows))
        : new Beside(
            allowed.within(new FolderResolver(folder)), Attachments.from(folder, allowed::allows));
  }

  private Mapping mapping(Optional<Mapping> given, StoredJob original) {
    if (original.plan().length() == 0) {
      throw Failure.input(
          "the mapping of job "
              + id
              + " has not reached the database\nWait for the job, or retry it.");
    }
    Mapping earlier =
        MappingReader.parse("the mapping of job " + id, new FrozenPlan(original.plan()).mapping());
    if (given.isEmpty()) {
      return earlier;
    }
    List<List<Step>> kept = earlier.absolutePaths().stream().map(ValuePath::steps).toList();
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
