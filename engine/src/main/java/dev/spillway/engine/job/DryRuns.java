package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Resources;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.job.Hold;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Rereadable;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Says what loads would do, and what jobs have done. Several threads may share it. */
public final class DryRuns {
  /** May read some changes until it returns. */
  @FunctionalInterface
  public interface ChangeReader {
    void read(Changes changes) throws IOException;
  }

  private final EngineContext context;
  private final Sources.Trust trust;
  private final NamedSources sources;

  DryRuns(EngineContext context, Sources.Trust trust) {
    this.context = context;
    this.trust = trust;
    this.sources = new NamedSources(context, trust);
  }

  /** Tells the listener what a load would do, and stores nothing. */
  public List<JobStatus> run(List<String> named, JobRequest request, JobListener listener)
      throws IOException, InterruptedException {
    context.readClusterSettings();
    return run(sources, sources.find(named, listener::warning), request, listener);
  }

  /** The same, and returns it. */
  public List<Forecast> forecasts(List<String> named, JobRequest request)
      throws IOException, InterruptedException {
    List<Forecast> all = new ArrayList<>();
    run(
        named,
        request,
        new JobListener() {
          @Override
          public void foreseen(Forecast forecast, Changes changes) {
            all.add(forecast);
          }
        });
    return all;
  }

  /** Shows what a job has changed or, by a dry run, what one that is held would. */
  public void readChanges(JobStatus job, ChangeReader reader)
      throws IOException, InterruptedException {
    if (job.state() != JobStatus.State.HELD) {
      reader.read(new Changes(context.database(), job.id()));
      return;
    }
    Retries held = new Retries(context, job);
    JobRequest request = held.request().measured();
    try (Source source =
        context.stores().sources(held.trust(trust)).open(request.source(), job.source())) {
      held.checkIsAsHeld(source);
    }
    JobListener listener =
        new JobListener() {
          @Override
          public void foreseen(Forecast forecast, Changes all) throws IOException {
            reader.read(all);
          }
        };
    run(
        new NamedSources(context, held.trust(trust)),
        List.of(new Found(request.source(), job.source(), "")),
        request,
        listener);
  }

  /**
   * Measures the one source of a request against its limit, and returns what to hold it with if it
   * is over.
   */
  public Optional<Hold> holdOf(JobRequest request, JobListener listener)
      throws InterruptedException {
    BigDecimal percent = request.caution().maxChanged();
    if (percent == null) {
      return Optional.empty();
    }
    String name = Locations.shown(request.source());
    try (Source source =
        new Rereadable(context.stores().sources(trust).open(request.source(), name))) {
      Loader.Planned planned =
          new Studies(context, context::database, listener)
              .study(source, context.mappings().of(request), request);
      return ChangeLimit.hold(
          context,
          new Loader.Ready(
              request.source(),
              name,
              RequestJson.write(request),
              planned,
              new ChangeLimit(percent, ChangeLimit.fingerprint(source))),
          listener);
    } catch (Failure unread) {
      if (unread.blame() != Failure.Blame.INPUT) {
        throw unread;
      }
      return Optional.of(ChangeLimit.unmeasured(unread.getMessage()));
    }
  }

  private List<JobStatus> run(
      NamedSources named, List<Found> files, JobRequest request, JobListener listener)
      throws IOException, InterruptedException {
    context.stores(); // They are owned first, so that they outlast the dry run.
    try (Resources.Held<DryRun> run = context.resources().hold(new DryRun(context, listener))) {
      return new LocalLoads(context, named, run.get(), request, listener).load(files);
    }
  }
}
