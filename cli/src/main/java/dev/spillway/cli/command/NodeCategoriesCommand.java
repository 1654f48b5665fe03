package dev.spillway.cli.command;

import static java.util.Objects.requireNonNull;

import dev.spillway.cli.output.NodeReport;
import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.NodeAccess;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Entered;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code spillway node categories}. */
@Command(
    name = "categories",
    description = "List and change a node's categories.",
    synopsisSubcommandLabel = "COMMAND")
public final class NodeCategoriesCommand {
  private final NodeAccess access;

  @ParentCommand @Nullable NodeCommand node;

  public NodeCategoriesCommand(Invocation invocation) {
    this.access = new NodeAccess(invocation);
  }

  @Command(description = "Show the values of each.")
  void list(@Parameters(paramLabel = "ID", description = "The node's id.") long id)
      throws IOException {
    report().categories(access.nodes().get(id));
  }

  @Command(description = "Give a node a category.")
  void add(@Mixin Values values) throws IOException {
    report()
        .done(
            "Updated",
            access.withFiles(
                values.files,
                (nodes, stored) ->
                    nodes.addCategory(values.id, values.category, values.with(stored))));
  }

  @Command(description = "Set some attributes. The others stay.")
  void update(@Mixin Values values) throws IOException {
    report()
        .done(
            "Updated",
            access.withFiles(
                values.files,
                (nodes, stored) ->
                    nodes.updateCategory(values.id, values.category, values.with(stored))));
  }

  @Command(description = "Take a category, and its values, off a node.")
  void remove(
      @Parameters(paramLabel = "ID", description = "The node's id.") long id,
      @Parameters(paramLabel = "CATEGORY", description = "Its name.") String category)
      throws IOException {
    report().done("Updated", access.nodes().removeCategory(id, category));
  }

  private NodeReport report() {
    return requireNonNull(node).report();
  }

  /** Values for a category of a node. */
  static final class Values {
    @Parameters(index = "0", paramLabel = "ID", description = "The node's id.")
    long id;

    @Parameters(index = "1", paramLabel = "CATEGORY", description = "Its name.")
    String category = "";

    @Parameters(
        index = "2..*",
        paramLabel = "ATTRIBUTE=VALUE",
        description = "Lists and sets are JSON, as in 'tags=[\"a\",\"b\"]'.")
    Map<String, String> texts = new LinkedHashMap<>();

    @Option(
        names = "--file",
        paramLabel = "ATTRIBUTE=FILE",
        description = "The content for an attribute of type file.")
    Map<String, Path> files = new LinkedHashMap<>();

    @Option(
        names = "--null",
        paramLabel = "ATTRIBUTE",
        description = "Take an attribute's value away.")
    List<String> nulls = new ArrayList<>();

    Map<String, Object> with(Map<String, BlobRef> stored) {
      Map<String, Object> values = new LinkedHashMap<>(stored);
      texts.forEach((attribute, text) -> values.put(attribute, new Entered(text)));
      nulls.forEach(attribute -> values.put(attribute, Undefined.VALUE));
      return values;
    }
  }
}
