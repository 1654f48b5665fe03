package dev.spillway.engine.job;

import dev.spillway.common.value.Bytes;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.ingest.job.JobPlanner;
import java.util.function.Supplier;

/** Makes the planner of a process that has the database. */
final class Planners {
  private Planners() {}

  static JobPlanner of(EngineContext context) {
    return of(context, context::database);
  }

  static JobPlanner of(EngineContext context, Supplier<Database> database) {
    return new JobPlanner(
        context.settings(),
        context.stores()::own,
        context.mappings().parsed(),
        category -> new Categories(database.get()).types(category),
        feed -> memory(context, database, feed));
  }

  /** A preview in a new home starts no database just to learn that it has no feed. */
  private static Bytes memory(EngineContext context, Supplier<Database> database, String feed) {
    return context.mayHaveDatabase() ? new Feeds(database.get()).memory(feed) : Bytes.EMPTY;
  }
}
