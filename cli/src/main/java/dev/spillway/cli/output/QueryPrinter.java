package dev.spillway.cli.output;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.export.Csv;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.indexer.query.UserQuery;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Prints what a query returns, as it arrives. */
public final class QueryPrinter implements UserQuery.Listener {
  /** The forms of output. */
  public enum Format {
    TABLE,
    CSV,
    JSON
  }

  /**
   * A table's columns are as wide as its first rows need; a later, wider value pushes its line out.
   */
  private static final int ROWS_MEASURED = 1000;

  private static final int WIDEST_PADDING = 60;

  private final Terminal terminal;
  private final Writer out;
  private final Format format;
  private final List<List<String>> held = new ArrayList<>();
  private List<String> names = List.of();
  private int[] widths = new int[0];
  private long rows;

  public QueryPrinter(Terminal terminal, Format format) {
    this.terminal = terminal;
    this.out = terminal.out();
    this.format = format;
  }

  @Override
  public void columns(List<String> columns) throws IOException {
    names = format == Format.JSON ? distinct(columns) : columns;
    rows = 0;
    if (format == Format.CSV) {
      csv(new ArrayList<>(names));
    }
  }

  @Override
  public void row(List<@Nullable Object> values) throws IOException {
    rows++;
    switch (format) {
      case CSV -> csv(values);
      case JSON -> {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        IntStream.range(0, names.size()).forEach(i -> object.put(names.get(i), values.get(i)));
        new JsonLines(out).line(object);
      }
      case TABLE -> {
        held.add(values.stream().map(value -> Phrases.oneLine(Json.text(value))).toList());
        if (rows >= ROWS_MEASURED) {
          printHeld();
        }
      }
    }
  }

  @Override
  public void endOfRows() throws IOException {
    if (format == Format.TABLE) {
      printHeld();
      out.append("(").append(Phrases.count(rows, "row")).append(")\n");
      widths = new int[0];
    }
  }

  @Override
  public void changed(long count) {
    terminal.warn(count == 0 ? "Done." : "Done: " + Phrases.count(count, "row") + ".");
  }

  /** Prints rows that are at hand, as a table with no count below it. */
  public static void table(
      Terminal terminal, List<String> columns, List<List<@Nullable Object>> rows)
      throws IOException {
    QueryPrinter printer = new QueryPrinter(terminal, Format.TABLE);
    printer.columns(columns);
    for (List<@Nullable Object> row : rows) {
      printer.row(row);
    }
    printer.printHeld();
    terminal.out().flush();
  }

  private void printHeld() throws IOException {
    if (widths.length == 0) {
      List<String> heading = names.stream().map(Phrases::oneLine).toList();
      widths =
          IntStream.range(0, names.size())
              .map(
                  i ->
                      Math.min(
                          WIDEST_PADDING,
                          Stream.concat(Stream.of(heading), held.stream())
                              .mapToInt(row -> width(row.get(i)))
                              .max()
                              .orElse(0)))
              .toArray();
      printLine(heading);
      out.append(Arrays.stream(widths).mapToObj("-"::repeat).collect(joining("-+-"))).append('\n');
    }
    for (List<String> row : held) {
      printLine(row);
    }
    held.clear();
  }

  private void printLine(List<String> cells) throws IOException {
    out.append(
            IntStream.range(0, cells.size())
                .mapToObj(
                    i -> cells.get(i) + " ".repeat(Math.max(0, widths[i] - width(cells.get(i)))))
                .collect(joining(" | "))
                .stripTrailing())
        .append('\n');
  }

  private void csv(List<@Nullable Object> values) throws IOException {
    new Csv(out, false).line(values);
  }

  private static int width(String text) {
    return text.codePointCount(0, text.length());
  }

  /** An object cannot have a key twice, as "select count(*), count(x)" would give it. */
  private static List<String> distinct(List<String> columns) {
    Set<String> names = new LinkedHashSet<>();
    for (String column : columns) {
      String name = column;
      for (int number = 2; !names.add(name); number++) {
        name = column + "_" + number;
      }
    }
    return List.copyOf(names);
  }
}
