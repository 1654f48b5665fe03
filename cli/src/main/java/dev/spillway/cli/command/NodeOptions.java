package dev.spillway.cli.command;

import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.category.Entered;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.tree.Subtype;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a node is to have. */
final class NodeOptions {
  @Option(names = "--name", paramLabel = "TEXT", description = "Its name.")
  @Nullable String name;

  @Option(names = "--description", paramLabel = "TEXT", description = "Its description.")
  @Nullable String description;

  @Option(names = "--url", paramLabel = "URL", description = "Of a URL.")
  @Nullable String url;

  @Option(names = "--original", paramLabel = "ID", description = "What a shortcut points to.")
  @Nullable String original;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "The content of a document's new version.")
  @Nullable Path file;

  @Option(
      names = "--mime-type",
      paramLabel = "TYPE",
      description = "That file's; by default, going by its name.")
  @Nullable String mimeType;

  @Option(
      names = "--field",
      paramLabel = "NAME=VALUE",
      description = "Set a field of a plug-in's subtype; no value removes it. Repeatable.")
  Map<String, String> fields = new LinkedHashMap<>();

  @Option(
      names = "--extended-data",
      paramLabel = "JSON",
      description = "An object that replaces all of ExtendedData.")
  @Nullable String extendedData;

  @Option(
      names = "--put",
      paramLabel = "KEY=TEXT",
      description = "Set one key of ExtendedData. Repeatable.")
  Map<String, String> puts = new LinkedHashMap<>();

  @Option(
      names = "--remove",
      paramLabel = "KEY",
      description = "Remove one key of ExtendedData. Repeatable.")
  List<String> removals = new ArrayList<>();

  @Option(
      names = "--categories",
      paramLabel = "JSON",
      description = "Values by category and attribute, as in '{\"product\":{\"price\":9.90}}'.")
  @Nullable String categories;

  @Option(
      names = "--if-revision",
      paramLabel = "REVISION",
      description = "Fail if the node has changed since get showed this revision.")
  @Nullable String revision;

  NodeEdit edit() {
    Map<String, Entered> given = new LinkedHashMap<>();
    Json.object(
            "name",
            name,
            "description",
            description,
            "url",
            url,
            "original_id",
            original,
            "extended_data",
            extendedData,
            "categories",
            categories,
            "revision",
            revision)
        .forEach(
            (parameter, text) ->
                Optional.ofNullable(text)
                    .ifPresent(value -> given.put(parameter, new Entered(value.toString()))));
    if (given.isEmpty()
        && fields.isEmpty()
        && puts.isEmpty()
        && removals.isEmpty()
        && file == null) {
      throw Failure.usage("say what the node is to have, as with --name");
    }
    NodeEdit edit = NodeEdit.of(given);
    fields.forEach(edit::field);
    puts.forEach(edit::extendedData);
    removals.forEach(key -> edit.extendedData(key, null));
    return edit;
  }

  /** The subtype that the options suggest. */
  Subtype subtype() {
    return file != null
        ? Subtype.DOCUMENT
        : url != null ? Subtype.URL : original != null ? Subtype.SHORTCUT : Subtype.FOLDER;
  }
}
