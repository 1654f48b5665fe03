package dev.spillway.engine.job;

import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.upkeep.Drops;
import dev.spillway.indexer.upkeep.PublishedTypes;

/** Drops feeds, for the command line and the API alike. */
public final class FeedDrops {
  private FeedDrops() {}

  /** Workers that are running know of it when this returns. */
  public static Drops.Loss drop(EngineContext context, String name) {
    Drops.Loss loss = new Drops(context.database(), Callbacks.installed()).dropFeed(name);
    if (context.database().hasIndexer()) {
      PublishedTypes.update(context.database(), context.control());
    }
    return loss;
  }
}
