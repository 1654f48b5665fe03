package dev.spillway.cli.command;

import static java.util.Objects.requireNonNull;

import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.NodeAccess;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.NodeEdit;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;

/** {@code spillway node versions}. */
@Command(
    name = "versions",
    description = "List, add and read a document's versions.",
    synopsisSubcommandLabel = "COMMAND")
public final class NodeVersionsCommand {
  private static final String ID = "The document's id.";

  private final NodeAccess access;

  @ParentCommand @Nullable NodeCommand node;

  public NodeVersionsCommand(Invocation invocation) {
    this.access = new NodeAccess(invocation);
  }

  @Command(description = "Show them, the oldest first.")
  void list(@Parameters(paramLabel = "ID", description = ID) long id) throws IOException {
    requireNonNull(node).report().versions(access.nodes().get(id));
  }

  @Command(description = "Add a file as the newest.")
  void add(
      @Parameters(paramLabel = "ID", description = ID) long id,
      @Parameters(paramLabel = "FILE", description = "Its content.") Path file,
      @Option(
              names = "--mime-type",
              paramLabel = "TYPE",
              description = "By default, going by the file's name.")
          @Nullable String mimeType)
      throws IOException {
    NodeDetails details =
        access.withVersion(new NodeEdit(), file, mimeType, (nodes, edit) -> nodes.update(id, edit));
    requireNonNull(node)
        .report()
        .done("Added version " + details.node().version() + " to", details);
  }

  @Command(description = "Write the bytes of one to standard output.")
  void content(
      @Parameters(paramLabel = "ID", description = ID) long id,
      @Parameters(
              paramLabel = "VERSION",
              defaultValue = "0",
              description = "Its number; by default the newest.")
          long version)
      throws IOException {
    access.print(access.nodes().get(id).content(version));
  }
}
