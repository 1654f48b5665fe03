package dev.spillway.cli.command;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Page;
import picocli.CommandLine.Option;

/** The options of a command that prints one page of a list. */
final class PageOptions {
  @Option(names = "--page", paramLabel = "N", description = "Which page, from 1.")
  long page = Page.Wanted.FIRST.page();

  @Option(names = "--limit", paramLabel = "N", description = "How many a page has (default: 25).")
  int limit = Page.Wanted.FIRST.limit();

  Page.Wanted wanted() {
    return new Page.Wanted(page, limit);
  }

  /** Says, beside the results, how many there are and how to see more. */
  static void tell(Terminal terminal, Page<?> page, String noun) {
    terminal.warn(
        Phrases.count(page.total(), noun)
            + (page.pages() == 1 && page.page() == 1
                ? "."
                : "; this is page " + page.page() + " of " + Phrases.number(page.pages()) + "."));
  }
}
