package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.database.Database;
import dev.spillway.ingest.job.FeedStudy;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.Source;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/** Reads as much of each source as its plan needs, in this process. */
final class Studies {
  private final JobPlanner planner;
  private final JobListener listener;

  /**
   * Asks for the database only when a study needs it, so that the first can run while the services
   * start.
   */
  Studies(EngineContext context, Supplier<Database> database, JobListener listener) {
    this.planner = Planners.of(context, database);
    this.listener = listener;
  }

  JobPlanner planner() {
    return planner;
  }

  /** Studies a source now. The plan keeps its location without any secret. */
  Loader.Planned study(Source source, Optional<Mapping> given, JobRequest request) {
    if (request.feed() != null) {
      return scan(planner.studyFeed(request), source).apply(request);
    }
    try {
      JobPlanner.Draft draft =
          planner.study(Locations.shown(request.source()), source, given, request, this::pass);
      return (ticket, partitions) -> planner.job(draft, ticket, partitions);
    } catch (Failure e) {
      return Loader.Planned.failing(e);
    }
  }

  /**
   * Adds a source to a feed's study now. Its job is planned, by its own request, only when it has
   * its place.
   */
  Function<JobRequest, Loader.Planned> scan(FeedStudy study, Source source) {
    try {
      FeedStudy.Scanned scanned = study.add(source, true, this::pass);
      return request ->
          (ticket, partitions) ->
              planner.job(
                  planner.draft(Locations.shown(request.source()), study, scanned, request),
                  ticket,
                  partitions);
    } catch (Failure e) {
      Loader.Planned failing = Loader.Planned.failing(e);
      return request -> failing;
    }
  }

  private LongConsumer pass(String activity, long bytes) {
    return listener.progress(activity, bytes).adding();
  }
}
