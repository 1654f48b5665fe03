package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.FeedReport;
import dev.spillway.cli.output.QueryPrinter;
import dev.spillway.cli.process.Invocation;
import dev.spillway.indexer.feed.Feed;
import dev.spillway.indexer.feed.Feeds;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway feeds}. */
@Command(
    name = "feeds",
    description = "List, show and drop the feeds that load --feed has made.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class FeedsCommand implements Callable<Integer> {
  private final Invocation invocation;

  public FeedsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    list(false);
    return ExitStatus.OK;
  }

  @Command(description = "List the feeds.")
  void list(@Option(names = "--json", description = "Print one JSON object for each.") boolean json)
      throws IOException {
    List<Feeds.Entry> all = new Feeds(invocation.engine().database()).all();
    if (all.isEmpty()) {
      invocation.terminal().warn("There is no feed yet. A load with --feed makes one.");
    } else if (json) {
      for (Feeds.Entry feed : all) {
        invocation.terminal().sayJson(feed.toJson());
      }
    } else {
      QueryPrinter.table(
          invocation.terminal(),
          List.copyOf(all.get(0).toJson().keySet()),
          all.stream()
              .<List<@Nullable Object>>map(feed -> new ArrayList<>(feed.toJson().values()))
              .toList());
    }
  }

  @Command(
      description =
          "Print a feed's tables, their rows, how they join, and what each job has changed.")
  void show(
      @Parameters(paramLabel = "NAME", description = "Its name.") String name,
      @Option(names = "--mapping", description = "Print its mapping instead.") boolean mapping,
      @Option(names = "--json", description = "Print all of that as one JSON object.") boolean json)
      throws IOException {
    Feed feed = new Feeds(invocation.engine().database()).require(name);
    if (json) {
      invocation.terminal().sayJson(feed.toJson());
    } else if (mapping) {
      invocation.terminal().out().write(feed.mapping());
    } else {
      new FeedReport(invocation.terminal(), feed).printAll();
    }
  }

  @Command(description = "Remove a feed, with its tables and their nodes.")
  void drop(
      @Parameters(paramLabel = "NAME", description = "Its name.") String name,
      @Mixin DropOptions options)
      throws IOException {
    options.dropFeed(invocation, name);
  }
}
