package dev.spillway.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.cli.output.NodeReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.NodeAccess;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.ActionResult;
import dev.spillway.indexer.node.Browse;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.tree.Node;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** {@code spillway node}. */
@Command(
    name = "node",
    description = "Browse and change nodes. The root is 2000.",
    synopsisSubcommandLabel = "COMMAND")
public final class NodeCommand {
  private static final String ID = "The node's id.";

  private final Terminal terminal;
  private final NodeAccess access;

  @Option(
      names = "--json",
      scope = ScopeType.INHERIT,
      description = "Print one JSON object a line.")
  boolean json;

  public NodeCommand(Invocation invocation) {
    this.terminal = invocation.terminal();
    this.access = new NodeAccess(invocation);
  }

  @Command(description = "Show a node, with its categories, ExtendedData and versions.")
  void get(@Parameters(paramLabel = "ID", description = ID) long id) throws IOException {
    report().print(access.nodes().get(id));
  }

  @Command(description = "List a page of a node's children.", sortOptions = false)
  void browse(
      @Parameters(
              paramLabel = "ID",
              defaultValue = "2000",
              description = "The node's id; by default the root.")
          long id,
      @Mixin PageOptions paging,
      @Option(
              names = "--sort",
              paramLabel = "BY",
              defaultValue = "id",
              description =
                  "id (the default), name, key, subtype, created or modified. A minus before it reverses the order.")
          String sort,
      @Option(
              names = "--name",
              paramLabel = "PATTERN",
              description = "Only those whose name or key matches, as in 'lease%%'.")
          @Nullable String name,
      @Option(
              names = "--type",
              paramLabel = "TYPE",
              description = "Only folder, document, url, shortcut, record, or a plug-in's subtype.")
          @Nullable String type)
      throws IOException {
    Browse wanted =
        new Browse(paging.wanted(), sort, name == null ? null : new Like(name), null).ofType(type);
    Page<Node> page = access.nodes().browse(id, wanted);
    report().children(page.items());
    PageOptions.tell(terminal, page, "node");
  }

  @Command(description = "Describe a node's properties, its actions and their parameters, as JSON.")
  void info(@Parameters(paramLabel = "ID", description = ID) long id) throws IOException {
    Object info = access.nodes().info(id).toJson();
    terminal.say(json ? Json.write(info) : Json.indented(info));
  }

  @Command(description = "Create a node.", sortOptions = false)
  void create(
      @Option(
              names = "--parent",
              paramLabel = "ID",
              defaultValue = "2000",
              description = "What is to hold it; by default the root.")
          long parent,
      @Option(
              names = {"--type", "--subtype"},
              paramLabel = "TYPE",
              description =
                  "folder, document, url, shortcut, record, or a plug-in's subtype. By default what --file, --url or --original suggests, or else folder.")
          @Nullable String type,
      @Mixin NodeOptions options)
      throws IOException {
    String subtype = type == null ? options.subtype().label() : type;
    options.name =
        options.name == null && options.file != null
            ? String.valueOf(options.file.getFileName())
            : options.name;
    report()
        .done(
            "Created",
            access.withVersion(
                options.edit(),
                options.file,
                options.mimeType,
                (nodes, edit) -> nodes.create(parent, subtype, edit)));
  }

  @Command(description = "Change a node. What is not named stays.", sortOptions = false)
  void update(@Parameters(paramLabel = "ID", description = ID) long id, @Mixin NodeOptions options)
      throws IOException {
    report()
        .done(
            "Updated",
            access.withVersion(
                options.edit(),
                options.file,
                options.mimeType,
                (nodes, edit) -> nodes.update(id, edit)));
  }

  @Command(name = "do", description = "Run an action of a plug-in's subtype. node info lists them.")
  void perform(
      @Parameters(index = "0", paramLabel = "ID", description = ID) long id,
      @Parameters(index = "1", paramLabel = "ACTION", description = "Its name.") String action,
      @Parameters(
              index = "2..*",
              arity = "0..*",
              paramLabel = "KEY=VALUE",
              description = "Its parameters.")
          @Nullable Map<String, String> parameters)
      throws IOException {
    ActionResult result =
        access.nodes().perform(id, action, requireNonNullElse(parameters, Map.of()));
    if (json) {
      terminal.sayJson(result.toJson());
    } else if (result.answer().isEmpty()) {
      report().done("Done to", result.node());
    } else {
      for (String line : result.answer().lines().toList()) {
        terminal.say(Phrases.oneLine(line));
      }
    }
  }

  @Command(description = "Move a node, with all that it holds.")
  void move(@Mixin Target target) throws IOException {
    report().done("Moved", access.nodes().move(target.id, target.parent, target.name));
  }

  @Command(description = "Copy a node, with all that it holds.")
  void copy(@Mixin Target target) throws IOException {
    report().done("Copied to", access.nodes().copy(target.id, target.parent, target.name));
  }

  @Command(description = "Delete a node for good.")
  void delete(
      @Parameters(paramLabel = "ID", description = ID) long id,
      @Option(
              names = {"-r", "--recursive"},
              description = "Delete all that it holds too.")
          boolean recursive)
      throws IOException {
    long deleted = access.nodes().delete(id, recursive);
    terminal.say(
        json
            ? Json.write(Json.object("id", id, "deleted", deleted))
            : "Deleted " + Phrases.count(deleted, "node") + ".");
  }

  @Command(
      description =
          "Write the bytes of a document, or of a file in an attribute, to standard output.")
  void content(
      @Parameters(paramLabel = "ID", description = ID) long id,
      @Parameters(
              paramLabel = "ATTRIBUTE",
              arity = "0..1",
              description =
                  "Such as manual, scans[2] or parts[1]/drawing; or such a path in ExtendedData. Without it, the document's content.")
          @Nullable String attribute)
      throws IOException {
    NodeDetails node = access.nodes().get(id);
    access.print(attribute == null ? node.content(0) : node.file(attribute));
  }

  NodeReport report() {
    return new NodeReport(terminal, json);
  }

  /** Where a node goes. */
  static final class Target {
    @Parameters(index = "0", paramLabel = "ID", description = ID)
    long id;

    @Parameters(index = "1", paramLabel = "PARENT", description = "The id of what is to hold it.")
    long parent;

    @Option(names = "--name", paramLabel = "TEXT", description = "Its name there.")
    @Nullable String name;
  }
}
