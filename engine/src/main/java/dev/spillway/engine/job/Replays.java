package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.value.Bytes;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Stores;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.indexer.job.StoredJob;
import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.job.FeedStudy;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.job.Replay;
import dev.spillway.ingest.job.SourceAnalysis;
import dev.spillway.ingest.job.SourceSplit;
import dev.spillway.ingest.job.SplitSupplier;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.RecordMapping;
import dev.spillway.ingest.mapping.path.OutsidePath;
import dev.spillway.ingest.request.FeedRequest;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.Attachments;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.resolve.FolderResolver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loads a job's rejects again, in this process, with the place in the order that they had. */
public final class Replays {
  /**
   * How a replay went.
   *
   * @param job null if there was nothing to replay
   * @param leftOut how many rejects have no XML
   * @param remarks why there was nothing; a job has its own as warnings
   */
  public record Result(@Nullable JobStatus job, int leftOut, List<String> remarks) {}

  /** What a source may read apart from itself, until it is released. */
  private record Beside(EntityResolver neighbours, Attachments attachments, Runnable release)
      implements AutoCloseable {
    static final Beside NOTHING = new Beside(EntityResolver.NONE, Attachments.NONE, () -> {});

    @Override
    public void close() {
      release.run();
    }
  }

  private final EngineContext context;
  private final Loader loader;
  private final Stores stores;
  private final Sources.Trust trust;
  private final Database database;
  private final Jobs jobs;

  /** Takes the trust in whoever asks for the replays. */
  Replays(EngineContext context, Sources.Trust trust, Loader loader) {
    this.context = context;
    this.loader = loader;
    this.stores = context.stores();
    this.trust = trust;
    this.database = context.database();
    this.jobs = new Jobs(database);
  }

  /** Returns when the replay has ended. */
  Result run(String id, JobRequest request) throws IOException, InterruptedException {
    Optional<Mapping> given = context.mappings().of(request);
    JobStatus original = jobs.require(id);
    JobStatus first = original.replayOf() == null ? original : jobs.require(original.replayOf());
    if (first.undoneBy() != null) {
      throw Failure.conflict(
          "job "
              + first.id()
              + " has been undone, so its rejects are not replayed\nLoad its source again.");
    }
    Bytes plan = jobs.stored(id).plan();
    FeedVersion feed = given.isPresent() || plan.length() == 0 ? null : new FrozenPlan(plan).feed();
    FeedStudy study =
        feed == null
            ? null
            : loader
                .studies()
                .planner()
                .studyFeed(request.intoFeed(FeedRequest.plain(feed.name())));
    try (Beside beside = beside(first)) {
      ReadOptions own = stores.own();
      ReadOptions reading =
          new ReadOptions(
              request.encoding(),
              study == null ? request.repairs() : study.repairs(),
              own.limits(),
              own.resolver().orElse(beside.neighbours()),
              own.externalEntities(),
              own.tempFiles());
      List<SourceSplit> splits = new ArrayList<>();
      List<Long> withoutXml = new ArrayList<>();
      new Rejects(database)
          .forEach(
              id,
              reject -> {
                if (reject.xml().length() == 0) {
                  withoutXml.add(reject.line());
                } else {
                  splits.add(
                      Replay.of(
                          splits.size(), reject, original.source(), reading, beside.attachments()));
                }
              });
      List<String> remarks = new ArrayList<>();
      if (!withoutXml.isEmpty()) {
        remarks.add(
            Phrases.count(withoutXml.size(), "reject")
                + ", the first at line "
                + withoutXml.get(0)
                + ", cannot be replayed, for want of XML\nLoad the source again.");
      }
      if (splits.isEmpty()) {
        remarks.add("Job " + id + " has no reject to replay.");
        return new Result(null, withoutXml.size(), remarks);
      }
      JobStatus job =
          load(
              original,
              splits,
              analysis(original, splits, given, study),
              new JobRules(request.maxRejects(), JobRules.NO_SYNC, "", first.id()));
      if (job.state() == JobStatus.State.DONE && job.records() < splits.size()) {
        remarks.add(
            "of "
                + Phrases.count(splits.size(), "reject")
                + ", the mapping's paths and \"where\" took only "
                + job.records());
      }
      remarks.forEach(remark -> new JobStates(database).warn(job.id(), remark));
      return new Result(job, withoutXml.size(), List.of());
    }
  }

  /** The rejects of a feed may let it grow, and it may have grown since they were made. */
  private Supplier<SourceAnalysis> analysis(
      JobStatus original,
      List<SourceSplit> splits,
      Optional<Mapping> given,
      @Nullable FeedStudy study) {
    StoredJob stored = jobs.stored(original.id());
    if (study == null) {
      SourceAnalysis fixed =
          new SourceAnalysis(
              mapping(original.id(), given, stored), false, stored.contentHash(), "", null);
      return () -> fixed;
    }
    study.addRejects(splits);
    return () -> {
      FeedInference.Grown now = study.grown();
      return new SourceAnalysis(now.mapping(), false, stored.contentHash(), "", now);
    };
  }

  private JobStatus load(
      JobStatus original,
      List<SourceSplit> splits,
      Supplier<SourceAnalysis> analysis,
      JobRules rules)
      throws InterruptedException {
    Loader.Planned planned =
        (ticket, partitions) -> {
          SourceAnalysis now = analysis.get();
          return new JobPlanner.Draft(
                  original.source(), splits.get(0).reading(), now, rules, Long.MAX_VALUE)
              .freeze(partitions)
              .job(ticket, now.mapping(), SplitSupplier.of(splits));
        };
    return loader
        .load(List.of(new Loader.Ready(original.source(), original.source(), "", planned, null)))
        .get(0);
  }

  /** A job from the topic has named its source itself, so the allow list holds for it too. */
  private Beside beside(JobStatus origin) {
    Sources.Trust held = origin.byLoad() ? trust : Sources.Trust.ALLOWED;
    if (origin.source().contains(Locations.MEMBER)) {
      try {
        Source member = stores.sources(held).open(origin.source(), origin.source());
        return new Beside(member.neighbours(), member.attachments(), member::close);
      } catch (Failure archiveIsGone) {
        return Beside.NOTHING;
      }
    } else if (Locations.isRemote(origin.source())
        || !Locations.pathOf(origin.source()).isAbsolute()) {
      return Beside.NOTHING;
    }
    Path source = Locations.pathOf(origin.source());
    Path folder = source.resolveSibling(".");
    AllowList allowed = new AllowList(context.settings());
    return held == Sources.Trust.OWN
        ? new Beside(
            new FolderResolver(folder), Attachments.beside(source, allowed::allows), () -> {})
        : new Beside(
            allowed.within(new FolderResolver(folder)),
            Attachments.from(folder, allowed::allows),
            () -> {});
  }

  private static Mapping mapping(String id, Optional<Mapping> given, StoredJob original) {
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
    for (OutsidePath path : given.get().outsidePaths()) {
      if (earlier.outsidePaths().stream().noneMatch(path::leadsWhere)) {
        throw keptWithout("the values at " + path.text());
      }
    }
    for (RecordMapping entry : given.get().records()) {
      if (!entry.path().askedOfAncestors().stream().allMatch(earlier::asksAncestorsFor)) {
        throw keptWithout("the XML attributes that " + entry.path().text() + " asks for");
      }
    }
    if ((given.get().hasGroups() && !earlier.hasGroups())
        || !Objects.equals(given.get().dialect(), earlier.dialect())) {
      throw keptWithout("what \"group\" and \"names\" need");
    }
    if (given.get().hasKeylessRecords() && original.contentHash().isEmpty()) {
      throw Failure.usage(
          "the job's records had keys, so the mapping of its replay needs them too");
    }
    return given.get();
  }

  private static Failure keptWithout(String what) {
    return Failure.usage(
        "the rejects were kept without " + what + "\nLoad the whole source with this mapping.");
  }
}
