package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.indexer.job.StoredJob;
import dev.spillway.indexer.upkeep.Resender;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.Source;
import dev.spillway.ingest.source.find.Sources;
import java.util.List;

/** Runs a job again, with its id, its mapping and its place in the order. */
final class Retries {
  private final EngineContext context;
  private final JobStatus job;
  private final StoredJob stored;

  /** Fails unless the job can be retried. */
  Retries(EngineContext context, JobStatus job) {
    this.context = context;
    this.job = job;
    this.stored = new Jobs(context.database()).stored(job.id());
    if (job.undoOf() != null) {
      throw Failure.conflict(
          "job "
              + job.id()
              + " is an undo\nRun "
              + Phrases.command("jobs undo " + job.undoOf())
              + " again.");
    } else if (!job.canBeRetried()) {
      throw Failure.conflict(
          "job "
              + job.id()
              + " is "
              + job.state().label()
              + "; only a failed or cancelled one can be retried");
    } else if (stored.pruned()) {
      throw Failure.conflict(
          "job "
              + job.id()
              + " ended longer ago than jobs.keep_days\nLoad or submit its source again.");
    }
  }

  void byWorkers() {
    try (Resender resender = new Resender(context.kafka(), context.database(), context.metrics())) {
      if (!resender.startAnew(job)) {
        throw Failure.conflict("someone else has just retried job " + job.id());
      }
    }
  }

  /** A file that has been replaced has not been measured, and nobody has agreed to it. */
  void checkIsAsHeld(Source source) {
    if (job.state() == JobStatus.State.HELD
        && !ChangeLimit.fingerprint(source).equals(stored.heldVersion())) {
      throw Failure.conflict(
          job.source()
              + " has changed since job "
              + job.id()
              + " was held\nLoad it again, or let its schedule or watched folder take it.");
    }
  }

  private boolean isForFeedAsItIs(FrozenPlan plan) {
    FeedVersion feed = plan.feed();
    return feed == null
        || FeedVersion.idOf(new Feeds(context.database()).memory(feed.name())) == feed.id();
  }

  /**
   * That of whoever asks, except that a held job keeps the trust with which its source was
   * measured.
   */
  Sources.Trust trust(Sources.Trust asking) {
    return job.state() != JobStatus.State.HELD
        ? asking
        : job.byLoad() ? Sources.Trust.OWN : Sources.Trust.ALLOWED;
  }

  /** That of a load. */
  JobRequest request() {
    if (stored.request().isEmpty()) {
      throw Failure.input(
          stored.replayOf().isEmpty()
              ? "job "
                  + job.id()
                  + " read a stream, or a URL whose query or password was not kept\nLoad it again."
              : "job "
                  + job.id()
                  + " is a replay\nRun "
                  + Phrases.command("replay " + stored.replayOf())
                  + " again.");
    }
    return RequestJson.read(stored.request(), "");
  }

  /** Goes on with a load that was stopped, if its source is as it was; or else starts it anew. */
  JobStatus here(Loader loader, Sources sources, JobListener listener) throws InterruptedException {
    JobRequest request = request();
    JobStates states = new JobStates(context.database());
    try (Source source = sources.open(request.source(), job.source());
        LoadLease lease = new LoadLease(context.database(), List.of(job.ticket()))) {
      checkIsAsHeld(source);
      Failure taken = Failure.input("another process is running job " + job.id());
      if (!lease.take()) {
        throw taken;
      }
      FrozenPlan plan = stored.announced() ? new FrozenPlan(stored.plan()) : null;
      if (plan != null
          && plan.fits(source, context.stores().own())
          && isForFeedAsItIs(plan)
          && states.reopen(job.ticket())) {
        listener.warning(
            "Going on with "
                + job.source()
                + " after "
                + Phrases.count(job.records(), "record")
                + ".");
        Loader.Planned same =
            (ticket, partitions) -> loader.studies().planner().job(plan, ticket, source);
        return loader.run(List.of(job.ticket()), lease, List.of(same)).get(0);
      }
      Loader.Planned planned =
          loader.studies().study(source, context.mappings().of(request), request);
      return loader
          .run(List.of(states.startAnew(job).orElseThrow(() -> taken)), lease, List.of(planned))
          .get(0);
    }
  }
}
