package dev.spillway.indexer.search;

import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.tree.Crumb;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A node that a search has found.
 *
 * @param path from the root to the node itself
 */
public record Hit(List<Crumb> path, List<Match> matches) {
  /** The first value of an attribute that matched. */
  public record Match(String attribute, String value) {}

  public Crumb node() {
    return path.get(path.size() - 1);
  }

  public Map<String, @Nullable Object> toJson() {
    Match first = matches.get(0);
    return Json.object(
        "id",
        node().id(),
        "key",
        node().key(),
        "name",
        node().name(),
        "path",
        Crumb.path(path),
        "attribute",
        first.attribute(),
        "value",
        first.value(),
        "matches",
        matches.stream()
            .map(match -> Json.object("attribute", match.attribute(), "value", match.value()))
            .toList());
  }
}
