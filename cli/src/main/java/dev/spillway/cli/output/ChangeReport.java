package dev.spillway.cli.output;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.Forecast;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.json.JsonLines;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prints what a job has changed, or would. */
public final class ChangeReport {
  private static final int COLUMNS_SHOWN = 20;
  private static final int VALUES_SHOWN = 12;
  private static final int WIDEST = 60;

  private final Terminal terminal;

  public ChangeReport(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Takes null for as many changes as suit the form. */
  public void print(
      JobStatus job,
      Changes changes,
      boolean withGroups,
      Page.@Nullable Wanted wanted,
      boolean asJson)
      throws IOException {
    if (!job.state().hasEnded()) {
      terminal.warn("Job " + job.id() + " is " + job.state().label() + ", so more may follow.");
    }
    if (asJson) {
      printJson(changes, withGroups, wanted);
      return;
    }
    List<TableChanges> tables = changes.byTable();
    terminal.say(
        "Job "
            + job.id()
            + " ("
            + Phrases.oneLine(job.source())
            + ") "
            + (job.state() == JobStatus.State.HELD ? "is held, and would change" : "changed")
            + (tables.isEmpty() ? " nothing." : ":"));
    printTables(tables);
    Page<Change> first =
        changes.page(withGroups, requireNonNullElse(wanted, Forecast.FIRST_CHANGES));
    printChanges(first.items());
    if (first.total() > first.items().size()) {
      terminal.say(
          "\nThese are the first "
              + Phrases.number(first.items().size())
              + " of "
              + Phrases.number(first.total())
              + ". --limit shows more, and --json all.");
    }
    if (job.undoneBy() != null) {
      terminal.say("\nJob " + job.undoneBy() + " has undone this.");
    }
  }

  void printTables(List<TableChanges> tables) throws IOException {
    for (TableChanges table : tables) {
      terminal.say("  " + Phrases.oneLine(table.table()) + ": " + table.describe());
      for (Map.Entry<String, Long> column :
          table.columns().entrySet().stream().limit(COLUMNS_SHOWN).toList()) {
        terminal.say(
            "    " + Phrases.oneLine(column.getKey()) + ": " + Phrases.number(column.getValue()));
      }
      printRest(table.columns().size() - COLUMNS_SHOWN);
    }
  }

  void printChanges(List<Change> changes) throws IOException {
    if (!changes.isEmpty()) {
      terminal.say("");
    }
    for (Change change : changes) {
      terminal.say(
          change.kind().label()
              + " "
              + Phrases.oneLine(change.title())
              + (change.changedSince() ? ", with its values as they are now" : ""));
      Map<String, Change.Difference> values = change.values();
      for (Map.Entry<String, Change.Difference> value :
          values.entrySet().stream().limit(VALUES_SHOWN).toList()) {
        terminal.say(
            "    "
                + Phrases.oneLine(value.getKey() + ": " + shown(change.kind(), value.getValue())));
      }
      printRest(values.size() - VALUES_SHOWN);
    }
  }

  private void printRest(int more) throws IOException {
    if (more > 0) {
      terminal.say("    and " + Phrases.number(more) + " more");
    }
  }

  private void printJson(Changes changes, boolean withGroups, Page.@Nullable Wanted wanted)
      throws IOException {
    JsonLines lines = new JsonLines(terminal.out());
    Consumer<Change> printer =
        change -> {
          try {
            lines.line(change.toJson());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };
    if (wanted == null) {
      changes.forEach(withGroups, printer);
    } else {
      changes.first(withGroups, wanted).forEach(printer);
    }
  }

  private static String shown(Change.Kind kind, Change.Difference value) {
    List<String> both = value.excerpts(WIDEST);
    return switch (kind) {
      case UPDATED -> both.get(0) + " -> " + both.get(1);
      case DELETED -> both.get(0);
      case CREATED -> both.get(1);
    };
  }
}
