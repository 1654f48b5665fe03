package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.extended.ExtendedIndexes;
import dev.spillway.indexer.extended.ExtendedPath;
import dev.spillway.indexer.extended.Searchable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway index}. */
@Command(
    name = "index",
    description =
        "Build indexes for search: trigram for text and ExtendedData, B-tree or GIN for the rest. Loads wait meanwhile.",
    sortOptions = false)
public final class IndexCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      index = "0",
      paramLabel = "CATEGORY",
      description = "As spillway categories lists it, or a plug-in's subtype.")
  String name = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ATTRIBUTE",
      description = "By default, all that are text, or all of a subtype's fields.")
  List<String> attributes = new ArrayList<>();

  @Option(
      names = "--extended-data",
      description = "Index all of ExtendedData too, for search --extended-data.")
  boolean extendedData;

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description =
          "Index this place in ExtendedData, for search --path, and no attribute that is not named. Repeatable.")
  List<String> paths = new ArrayList<>();

  @Option(
      names = "--drop",
      description = "Remove the indexes that are named instead; with none named, all.")
  boolean drop;

  public IndexCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Database database = invocation.engine().database();
    Searchable nodes = database.read(handle -> Searchable.require(handle, name));
    boolean namesNothing = attributes.isEmpty() && paths.isEmpty() && !(drop && extendedData);
    List<String> columns =
        attributes.stream().filter(attribute -> !nodes.fields().contains(attribute)).toList();
    List<ExtendedPath> places =
        Stream.of(
                paths.stream(),
                attributes.stream().filter(nodes.fields()::contains),
                Stream.of("").filter(all -> extendedData || (namesNothing && nodes.type() != null)))
            .flatMap(texts -> texts.map(ExtendedPath::new))
            .distinct()
            .toList();
    List<String> done = new ArrayList<>();
    if (!columns.isEmpty() || (namesNothing && nodes.category() != null)) {
      new Indexes(database).set(name, columns, !drop).forEach(region -> done.add(region.path()));
    }
    ExtendedIndexes indexes = new ExtendedIndexes(database);
    if (drop) {
      indexes.remove(name, namesNothing ? null : places).forEach(path -> done.add(path.label()));
    } else if (!places.isEmpty()) {
      indexes.add(nodes, places);
      places.forEach(path -> done.add(path.label()));
    }
    invocation
        .terminal()
        .say(
            done.isEmpty()
                ? drop ? "There is no such index." : "There is no attribute of type text."
                : (drop ? "No longer indexed: " : "Indexed: ")
                    + Phrases.oneLine(String.join(", ", done)));
    return ExitStatus.OK;
  }
}
