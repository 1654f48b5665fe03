package dev.spillway.console.api;

import dev.spillway.console.backend.Backend;
import dev.spillway.console.http.Route;
import dev.spillway.engine.job.FeedDrops;
import dev.spillway.indexer.feed.Feeds;
import java.util.List;

/** The feeds. A job with "feed" makes and extends one. */
final class FeedsApi {
  private final Backend backend;

  FeedsApi(Backend backend) {
    this.backend = backend;
  }

  List<Route> routes() {
    return List.of(
        Route.get(
            "/feeds",
            call ->
                call.list(
                    call.query().page().cut(new Feeds(backend.database()).all()),
                    Feeds.Entry::toJson)),
        Route.get(
            "/feeds/{name}",
            call -> call.json(new Feeds(backend.database()).require(call.part("name")).toJson())),
        Route.delete(
            "/feeds/{name}",
            call -> {
              FeedDrops.drop(backend.engine(), call.part("name"));
              call.status(204);
            }));
  }
}
