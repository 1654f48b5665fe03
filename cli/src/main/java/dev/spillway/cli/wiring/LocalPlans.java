package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Progress;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.indexer.job.StoredJob;
import dev.spillway.ingest.infer.StoredTypes;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.job.SourceAnalysis;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.ingest.split.Reading;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Plans the jobs that this process runs itself. Their sources need no allow entry. */
public final class LocalPlans {
  private final Invocation invocation;
  private final Stores stores;

  private final Terminal terminal;

  /** Takes the terminal for its progress. */
  public LocalPlans(Invocation invocation, Terminal terminal, Stores stores) {
    this.terminal = terminal;
    this.invocation = invocation;
    this.stores = stores;
  }

  /**
   * Studies a source now. One that cannot be read still becomes a job, so that there is a trace of
   * it.
   */
  public Loader.Planned study(Reading reading, Optional<Mapping> given, JobRequest request) {
    Settings settings = invocation.settings();
    SourceAnalysis study;
    try {
      study =
          SourceAnalysis.of(
              reading,
              given,
              request.hints(),
              storedTypes(),
              settings.threads(KnownSettings.WORKER_THREADS),
              (activity, bytes) -> new Progress(terminal, activity, bytes)::advance);
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.INPUT) {
        throw e;
      }
      return (ticket, partitions) -> {
        throw e;
      };
    }
    return (ticket, partitions) ->
        FrozenPlan.of(
                Locations.shown(request.source()),
                reading,
                study,
                request.rules(settings),
                settings.get(KnownSettings.SPLIT_SIZE),
                partitions)
            .job(ticket, study.mapping(), reading);
  }

  /** Goes on with a load that was stopped, if its source is as it was; or else starts it anew. */
  public JobStatus retry(JobStatus job, Sources sources) throws IOException, InterruptedException {
    Database database = invocation.services().database();
    JobStates states = new JobStates(database);
    StoredJob stored = new Jobs(database).stored(job.id());
    if (stored.request().isEmpty()) {
      throw Failure.input(
          stored.replayOf().isEmpty()
              ? "job "
                  + job.id()
                  + " read a stream, or a URL whose query or password was not kept\nLoad it again."
              : "job "
                  + job.id()
                  + " is a replay\nRun "
                  + Terminal.command("replay " + stored.replayOf())
                  + " again.");
    }
    JobRequest request = RequestJson.read(stored.request(), "");
    try (Source source = sources.open(request.source(), job.source());
        LoadLease lease = new LoadLease(database, List.of(job.ticket()));
        Invocation.Held<Loader> held =
            invocation.hold(new Loader(invocation, terminal, stores.blobs()))) {
      Failure taken = Failure.input("another process is running job " + job.id());
      if (!lease.take()) {
        throw taken;
      }
      Loader loader = held.get();
      Optional<Mapping> mapping =
          Optional.ofNullable(request.mapping())
              .map(text -> MappingReader.parse("the job's mapping", text));
      Optional<FrozenPlan> plan =
          Optional.of(stored).filter(StoredJob::announced).map(kept -> new FrozenPlan(kept.plan()));
      if (plan.isPresent()
          && plan.get().fits(source, stores.own())
          && states.reopen(job.ticket())) {
        FrozenPlan frozen = plan.get();
        terminal.warn(
            "Going on with "
                + job.source()
                + " after "
                + Phrases.count(job.records(), "record")
                + ".");
        Loader.Planned same =
            (ticket, partitions) ->
                frozen.job(
                    ticket,
                    MappingReader.parse("the job's mapping", frozen.mapping()),
                    frozen.reading(source, stores.own()));
        return loader.run(List.of(job.ticket()), lease, List.of(same)).get(0);
      }
      Loader.Planned planned =
          study(stores.reading(source, request.encoding(), request.repairs()), mapping, request);
      return loader
          .run(List.of(states.startAnew(job).orElseThrow(() -> taken)), lease, List.of(planned))
          .get(0);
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
