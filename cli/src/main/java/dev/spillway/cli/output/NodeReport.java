package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.tree.Crumb;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Subtype;
import dev.spillway.indexer.tree.Version;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Prints nodes, for people or as JSON. */
public final class NodeReport {
  private final Terminal terminal;
  private final boolean json;

  public NodeReport(Terminal terminal, boolean json) {
    this.terminal = terminal;
    this.json = json;
  }

  public void print(NodeDetails details) throws IOException {
    Map<String, @Nullable Object> fields = details.toJson();
    if (json) {
      terminal.sayJson(fields);
      return;
    }
    fields.keySet().removeAll(List.of("categories", "versions", "subtype"));
    fields.values().removeIf(Objects::isNull);
    lines(fields, "");
    categories(details);
    if (!details.versions().isEmpty()) {
      terminal.say("");
      versions(details);
    }
  }

  /** Says what has been done, or prints the node as JSON. */
  public void done(String verb, NodeDetails details) throws IOException {
    if (json) {
      print(details);
    } else {
      terminal.say(
          verb + " " + details.node().id() + ", " + Phrases.oneLine(Crumb.path(details.path())));
    }
  }

  public void categories(NodeDetails details) throws IOException {
    for (Map.Entry<String, Map<String, Object>> category : details.categories().entrySet()) {
      if (json) {
        terminal.sayJson(
            Json.object("category", category.getKey(), "attributes", category.getValue()));
      } else {
        terminal.say("category " + Phrases.oneLine(category.getKey()));
        lines(category.getValue(), "  ");
      }
    }
  }

  public void versions(NodeDetails details) throws IOException {
    if (json) {
      for (Version version : details.versions()) {
        terminal.sayJson(version.toJson());
      }
    } else {
      QueryPrinter.table(
          terminal,
          List.of("version", "created", "file name", "MIME type", "bytes"),
          details.versions().stream()
              .map(
                  version ->
                      Arrays.<@Nullable Object>asList(
                          version.number(),
                          version.created().truncatedTo(ChronoUnit.SECONDS),
                          version.fileName(),
                          version.mimeType(),
                          version.content() == null ? null : (Object) version.content().size()))
              .toList());
    }
  }

  public void children(List<Node> nodes) throws IOException {
    if (json) {
      for (Node node : nodes) {
        terminal.sayJson(node.toJson());
      }
    } else if (!nodes.isEmpty()) {
      QueryPrinter.table(
          terminal,
          List.of("id", "type", "key", "name", "holds", "modified"),
          nodes.stream()
              .map(
                  node ->
                      Arrays.<@Nullable Object>asList(
                          node.id(),
                          Subtype.label(node.subtype()),
                          node.key(),
                          node.name(),
                          node.children() == 0 ? "" : Phrases.number(node.children()),
                          node.modified().truncatedTo(ChronoUnit.SECONDS)))
              .toList());
    }
  }

  private void lines(Map<String, ? extends @Nullable Object> values, String indent)
      throws IOException {
    int width = values.keySet().stream().mapToInt(String::length).max().orElse(0) + 2;
    for (Map.Entry<String, ? extends @Nullable Object> entry : values.entrySet()) {
      terminal.say(
          Phrases.oneLine(
                  indent
                      + entry.getKey()
                      + " ".repeat(width - entry.getKey().length())
                      + Json.text(entry.getValue()))
              .stripTrailing());
    }
  }
}
