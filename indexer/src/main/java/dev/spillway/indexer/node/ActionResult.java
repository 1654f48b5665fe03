package dev.spillway.indexer.node;

import dev.spillway.indexer.json.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a plug-in's action has led to.
 *
 * @param answer its text for the user; empty if it has none
 */
public record ActionResult(NodeDetails node, String answer) {
  public Map<String, @Nullable Object> toJson() {
    return Json.object("answer", answer.isEmpty() ? null : answer, "node", node.toJson());
  }
}
