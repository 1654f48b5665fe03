package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.QueryPrinter;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.search.Hit;
import dev.spillway.indexer.search.Search;
import dev.spillway.indexer.search.Searches;
import dev.spillway.indexer.tree.Crumb;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway search}. */
@Command(
    name = "search",
    description = "Find nodes by their attributes, names or ExtendedData.",
    sortOptions = false)
public final class SearchCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      index = "0",
      paramLabel = "CATEGORY",
      description = "As spillway categories lists it, or a plug-in's subtype.")
  String category = "";

  @Parameters(
      index = "1",
      paramLabel = "PATTERN",
      description =
          "A whole value, in any letter case, with %% for any text and _ for one character, as in '%%lamp%%'.")
  String pattern = "";

  @Option(
      names = "--attribute",
      paramLabel = "NAME",
      description = "Look only in this attribute, set, set/member, or field of a subtype.")
  @Nullable String attribute;

  @Option(names = "--names", description = "Look in the nodes' names and keys too.")
  boolean names;

  @Option(names = "--extended-data", description = "Look in the values of ExtendedData too.")
  boolean extendedData;

  @Option(
      names = "--path",
      paramLabel = "PATH",
      description =
          "Look only at this place in ExtendedData, as in origin/@country; / is all of it.")
  @Nullable String path;

  @Mixin PageOptions paging = new PageOptions();

  @Option(names = "--json", description = "Print one JSON object for each hit.")
  boolean json;

  public SearchCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Search search = new Search(category, new Like(pattern), attribute, names, extendedData, path);
    Page.Wanted wanted = paging.wanted();
    Page<Hit> hits = new Searches(invocation.engine().database()).run(search, wanted);
    Terminal terminal = invocation.terminal();
    if (json) {
      for (Hit hit : hits.items()) {
        terminal.sayJson(hit.toJson());
      }
    } else if (!hits.items().isEmpty()) {
      QueryPrinter.table(
          terminal,
          List.of("id", "key", "path", "attribute", "value"),
          hits.items().stream()
              .map(
                  hit ->
                      Arrays.<@Nullable Object>asList(
                          hit.node().id(),
                          hit.node().key(),
                          Crumb.path(hit.path()),
                          hit.matches().get(0).attribute(),
                          hit.matches().get(0).value()))
              .toList());
    }
    PageOptions.tell(terminal, hits, "hit");
    if (hits.total() == 0 && !json) {
      terminal.warn(
          !pattern.contains("%")
              ? "A pattern matches a whole value. To find a part of one, write "
                  + Phrases.quote("%" + pattern + "%")
                  + "."
              : path != null
                  ? "Nothing at this path matches. spillway node get shows the keys of a node's ExtendedData."
                  : names && extendedData
                      ? "Nothing in this category matches."
                      : "--names and --extended-data look beyond the attributes.");
    }
    return ExitStatus.OK;
  }
}
