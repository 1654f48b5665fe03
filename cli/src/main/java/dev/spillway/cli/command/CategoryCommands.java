package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.QueryPrinter;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.extended.ExtendedIndexes;
import dev.spillway.indexer.extended.ExtendedPath;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.upkeep.Drops;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands about whole categories. */
public final class CategoryCommands {
  private CategoryCommands() {}

  /** {@code spillway categories}. */
  @Command(
      name = "categories",
      description = "List the attributes of each category, with their types, tables and columns.")
  public static final class Listing implements Callable<Integer> {
    private static final List<String> SHOWN =
        List.of(
            "catname",
            "setname",
            "attrname",
            "type",
            "many",
            "indexed",
            "regionname",
            "schema_name",
            "table_name",
            "column_name");

    private final Invocation invocation;

    @Parameters(paramLabel = "CATEGORY", arity = "0..1", description = "Only this one.")
    @Nullable String name;

    @Option(names = "--json", description = "Print one JSON object for each attribute.")
    boolean json;

    public Listing(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException {
      Categories categories = new Categories(invocation.engine().database());
      List<Category> shown = name == null ? categories.all() : List.of(categories.require(name));
      List<Map<String, @Nullable Object>> rows =
          shown.stream().flatMap(category -> category.toRegionMap().stream()).toList();
      if (rows.isEmpty()) {
        invocation.terminal().warn("There is no category yet. A load makes them.");
      } else if (json) {
        for (Object row : rows) {
          invocation.terminal().sayJson(row);
        }
      } else {
        QueryPrinter.table(
            invocation.terminal(),
            SHOWN,
            rows.stream()
                .map(row -> SHOWN.stream().<@Nullable Object>map(row::get).toList())
                .toList());
        ExtendedIndexes indexes = new ExtendedIndexes(invocation.engine().database());
        for (Category category : shown) {
          for (ExtendedPath path : indexes.paths(category.name())) {
            invocation
                .terminal()
                .say(Phrases.oneLine(category.name() + " has an index on " + path.label()));
          }
        }
      }
      return ExitStatus.OK;
    }
  }

  /** {@code spillway drop}. */
  @Command(
      name = "drop",
      description =
          "Undo a trial load: remove a category, its tables, and the loaded nodes that have no other.")
  public static final class Drop implements Callable<Integer> {
    private final Invocation invocation;

    @Parameters(
        paramLabel = "CATEGORY",
        description = "As spillway categories lists it, or the name of a feed.")
    String name = "";

    @Mixin DropOptions options = new DropOptions();

    public Drop(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException {
      Database database = invocation.engine().database();
      Drops drops = new Drops(database, Callbacks.installed());
      if (new Feeds(database).versions().containsKey(name)
          && new Categories(database).find(name).isEmpty()) {
        options.dropFeed(invocation, name);
      } else {
        options.drop(
            invocation, "category", name, () -> drops.foresee(name), () -> drops.drop(name));
      }
      return ExitStatus.OK;
    }
  }
}
