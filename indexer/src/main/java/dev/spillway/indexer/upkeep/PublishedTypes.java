package dev.spillway.indexer.upkeep;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.feed.Feeds;
import java.util.Map;

/**
 * Tells the workers, which have no database, the types that the categories have and what the feeds
 * remember.
 */
public final class PublishedTypes {
  private PublishedTypes() {}

  /** When this returns, any job that is planned later goes by the types as they are now. */
  public static void update(Database database, ControlTopic control) {
    Map<String, Bytes> published = control.catchUp().all(ControlTopic.Shelf.TYPES);
    new Categories(database)
        .types()
        .forEach(
            (name, types) -> {
              Bytes now = types.toBytes();
              if (!now.equals(published.remove(name)) && now.length() < Fragments.LARGEST) {
                control.put(ControlTopic.Shelf.TYPES, name, now);
              }
            });
    published.keySet().forEach(dropped -> control.remove(ControlTopic.Shelf.TYPES, dropped));
    updateFeeds(database, control);
  }

  /** The same for the feeds alone. */
  public static void updateFeeds(Database database, ControlTopic control) {
    Map<String, Bytes> published = control.catchUp().all(ControlTopic.Shelf.FEED);
    Feeds feeds = new Feeds(database);
    feeds
        .versions()
        .forEach(
            (name, version) -> {
              if (FeedVersion.idOf(requireNonNullElse(published.remove(name), Bytes.EMPTY))
                  != version) {
                control.put(ControlTopic.Shelf.FEED, name, feeds.memory(name));
              }
            });
    published.keySet().forEach(dropped -> control.remove(ControlTopic.Shelf.FEED, dropped));
  }
}
