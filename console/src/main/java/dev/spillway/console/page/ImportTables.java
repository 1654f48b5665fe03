package dev.spillway.console.page;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.MappedTable;
import dev.spillway.engine.job.PreviewService;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The tables that an import would fill, with their first rows.
 *
 * @param byMappingAlone whether a feed is named, and yet not what is loaded
 * @param line that of the mapping's fault, or 0
 */
public record ImportTables(
    List<Box> diagram,
    List<Sheet> sheets,
    List<String> rejects,
    List<String> remarks,
    boolean byMappingAlone,
    String error,
    int line) {
  /** One table; {@code rows} says how many it has. */
  public record Sheet(
      String name,
      String rows,
      boolean chosen,
      List<Heading> columns,
      List<List<@Nullable String>> cells) {
    public boolean offersKeys() {
      return columns.stream().anyMatch(column -> !column.keyPath().isEmpty());
    }
  }

  /** A column; {@code keyPath} is empty unless a click can make it the key. */
  public record Heading(String name, String type, String keyPath, boolean isKey) {}

  private static final int CELL = 120;

  static ImportTables failed(String error, int line) {
    return new ImportTables(List.of(), List.of(), List.of(), List.of(), false, error, line);
  }

  static ImportTables of(PreviewService.Sampled sampled, ImportForm form) {
    List<MappedTable> tables = sampled.samples().tables();
    // A key that the user has not chosen here is the feed's own, and cannot change.
    boolean keysAreOpen =
        form.isAsInferred()
            && (!form.key().isEmpty() || tables.stream().allMatch(table -> table.key().isEmpty()));
    MappedTable chosen =
        tables.stream()
            .filter(table -> table.name().equals(form.form().text("table")))
            .findFirst()
            .orElseGet(
                () ->
                    Collections.max(
                        tables,
                        Comparator.comparing((MappedTable table) -> table.role().equals("record"))
                            .thenComparing(
                                table -> sampled.samples().count(table) * table.columns().size())));
    return new ImportTables(
        Box.nest(
            tables,
            MappedTable::address,
            MappedTable::parent,
            table ->
                new Box(
                    table.name(),
                    table.role(),
                    rows(sampled, table, form),
                    "",
                    table.equals(chosen))),
        tables.stream()
            .map(
                table ->
                    sheet(
                        sampled,
                        table,
                        rows(sampled, table, form),
                        table.equals(chosen),
                        keysAreOpen))
            .toList(),
        sampled.samples().rejects(),
        remarks(sampled),
        !form.feed().isEmpty() && !form.loadsIntoFeed(),
        requireNonNullElse(sampled.findings().failure(), ""),
        0);
  }

  private static List<String> remarks(PreviewService.Sampled sampled) {
    List<String> remarks =
        new ArrayList<>(
            sampled.findings().remarks(sampled.complete() && sampled.findings().failure() == null));
    List<String> repeated = sampled.samples().repeatedKeys();
    if (!repeated.isEmpty()) {
      remarks.add(
          0,
          "warning: the key is not unique: %s%s would replace an earlier one with the same key, such as %s. If they are different things, choose another key, or add a second column to it."
              .formatted(
                  sampled.complete() ? "" : "at least ",
                  Phrases.count(repeated.size(), "record"),
                  Phrases.quote(repeated.get(0))));
    }
    return remarks;
  }

  /** The inference has counted elements in all of a source, of which a few may give no row. */
  private static String rows(PreviewService.Sampled sampled, MappedTable table, ImportForm form) {
    long seen = sampled.samples().count(table);
    long inferred =
        form.isAsInferred()
            ? form.form().number(ImportForm.elementsField(table.address()), -1)
            : -1;
    if (sampled.complete()) {
      return Phrases.count(seen, "row");
    }
    return inferred > 0
        ? "about " + Phrases.count(inferred, "row")
        : seen > 0 ? "at least " + Phrases.count(seen, "row") : "not counted";
  }

  private static Sheet sheet(
      PreviewService.Sampled sampled,
      MappedTable table,
      String count,
      boolean chosen,
      boolean keysAreOpen) {
    List<Map<Object, @Nullable Object>> rows = sampled.samples().rows(table);
    Map<Object, Heading> columns = new LinkedHashMap<>();
    for (MappedTable.Column column : table.columns()) {
      columns.put(
          column.name(),
          new Heading(
              column.name(),
              column.type(),
              keysAreOpen ? column.keyPath() : "",
              table.key().contains(column.keyPath())));
    }
    boolean showsKey =
        columns.values().stream().filter(Heading::isKey).count() == table.key().size();
    rows.stream()
        .flatMap(row -> row.keySet().stream())
        .filter(name -> !(showsKey && name.equals("(key)")))
        .forEach(
            name ->
                columns.putIfAbsent(name, new Heading(name.toString(), "of the node", "", false)));
    return new Sheet(
        table.name(),
        count,
        chosen,
        List.copyOf(columns.values()),
        rows.stream()
            .map(
                row ->
                    columns.keySet().stream()
                        .<@Nullable String>map(name -> Show.cell(row.get(name), CELL))
                        .toList())
            .toList());
  }
}
