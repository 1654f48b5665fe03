package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.feed.Feed;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Describes a feed. */
public final class FeedReport {
  private static final int TABLES_SHOWN = 30;
  private static final int NOTES_SHOWN = 20;

  private final Terminal terminal;
  private final Feed feed;

  public FeedReport(Terminal terminal, Feed feed) {
    this.terminal = terminal;
    this.feed = feed;
  }

  /** Says what some jobs have made of it, and what to do next. */
  void printSummary(Set<String> jobs, Findings findings) throws IOException {
    List<Feed.Change> changes =
        feed.changes().stream().filter(change -> jobs.contains(change.job())).toList();
    boolean isNew = changes.stream().anyMatch(change -> change.number() == 1);
    terminal.say(
        "The "
            + (isNew ? "new " : "")
            + "feed "
            + feed.name()
            + " has "
            + Phrases.count(feed.tables().size(), "table")
            + ":");
    printTree(TABLES_SHOWN, false);
    List<String> notes =
        changes.stream()
            .filter(change -> change.number() > 1)
            .flatMap(change -> change.notes().stream())
            .toList();
    if (!notes.isEmpty()) {
      terminal.say("Changed:");
      printNotes(notes, NOTES_SHOWN);
    }
    for (String key : findings.counts(Findings.KEY).keySet().stream().limit(1).toList()) {
      terminal.say(
          "Each record has its own "
              + Phrases.oneLine(key)
              + ". With --key "
              + Phrases.argument(key)
              + ", one that comes again is updated, and not added.");
    }
    terminal.say("Try: " + Phrases.command("sql " + Phrases.argument(feed.mainTable().query())));
  }

  /** Prints all its tables, how they join, and what each job has changed. */
  public void printAll() throws IOException {
    printTree(Integer.MAX_VALUE, true);
    for (Feed.Change change : feed.changes()) {
      terminal.say(
          "Job "
              + change.job()
              + ", "
              + change.made().truncatedTo(ChronoUnit.SECONDS)
              + ":"
              + (change.notes().isEmpty() ? " no change to the tables" : ""));
      printNotes(change.notes(), Integer.MAX_VALUE);
    }
  }

  private void printTree(int most, boolean withJoins) throws IOException {
    Map<String, Feed.Table> lines = new LinkedHashMap<>();
    feed.tables().stream()
        .filter(table -> table.parent() == null)
        .forEach(table -> addLines(table, "  ", "  ", lines));
    int width = lines.keySet().stream().limit(most).mapToInt(String::length).max().orElse(1);
    int digits = lines.values().stream().mapToInt(table -> rows(table).length()).max().orElse(1);
    for (Map.Entry<String, Feed.Table> line : lines.entrySet().stream().limit(most).toList()) {
      Feed.Table table = line.getValue();
      String counted =
          ("%-" + width + "s  %" + digits + "s %-4s")
              .formatted(line.getKey(), rows(table), table.rows() == 1 ? "row" : "rows");
      terminal.say(
          (counted
                  + (withJoins && table.parent() != null
                      ? "  on " + table.condition("", "parent.")
                      : ""))
              .stripTrailing());
    }
    printRest(lines.size() - most);
  }

  private void addLines(
      Feed.Table table, String before, String below, Map<String, Feed.Table> lines) {
    lines.put(before + table.name(), table);
    List<Feed.Table> inner =
        feed.tables().stream().filter(other -> table.name().equals(other.parent())).toList();
    for (int i = 0; i < inner.size(); i++) {
      boolean last = i == inner.size() - 1;
      addLines(inner.get(i), below + (last ? "└─ " : "├─ "), below + (last ? "   " : "│  "), lines);
    }
  }

  private void printNotes(List<String> notes, int most) throws IOException {
    for (String note : notes.stream().limit(most).toList()) {
      terminal.say("  " + note);
    }
    printRest(notes.size() - most);
  }

  private void printRest(int count) throws IOException {
    if (count > 0) {
      terminal.say(
          "  and "
              + Phrases.number(count)
              + " more: "
              + Phrases.command("feeds show " + feed.name()));
    }
  }

  private static String rows(Feed.Table table) {
    return (table.exact() ? "" : "about ") + Phrases.number(table.rows());
  }
}
