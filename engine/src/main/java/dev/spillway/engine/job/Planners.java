package dev.spillway.engine.job;

import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.value.Bytes;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.ingest.job.JobPlanner;

/** Makes the planner of a process that has the database. */
final class Planners {
  private Planners() {}

  static JobPlanner of(EngineContext context) {
    return new JobPlanner(
        context.settings(),
        context.stores().own(),
        context.mappings().parsed(),
        category -> new Categories(context.database()).types(category),
        feed -> memory(context, feed));
  }

  /** A preview in a new home starts no database just to learn that it has no feed. */
  private static Bytes memory(EngineContext context, String feed) {
    boolean mayExist =
        !context.settings().get(KnownSettings.DATABASE_URL).isEmpty()
            || EmbeddedPostgres.hasData(context.settings().home());
    return mayExist ? new Feeds(context.database()).memory(feed) : Bytes.EMPTY;
  }
}
