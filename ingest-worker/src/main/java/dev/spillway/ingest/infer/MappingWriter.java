package dev.spillway.ingest.infer;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.mapping.YamlText;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes an inferred mapping as commented YAML. */
final class MappingWriter {

  private final StringBuilder yaml = new StringBuilder();

  MappingWriter(String name, String source, long records) {
    yaml.append("# Inferred from ")
        .append(Phrases.count(records, "record"))
        .append(" of ")
        .append(YamlText.comment(source))
        .append(".\n");
    yaml.append("# What no attribute takes is kept in each node's ExtendedData.\n");
    yaml.append("name: ").append(YamlText.scalar(name)).append("\nrecords:\n");
  }

  /**
   * Adds an entry.
   *
   * @param sameRecords says whether a record path that the category remembers means these records
   */
  void addRecord(
      String path,
      String category,
      Hints hints,
      Shape shape,
      CategoryMemory memory,
      Predicate<String> sameRecords) {
    Function<String, Layout.Earlier> earlier =
        set ->
            new Layout.Earlier(
                memory.in(set),
                memory.in(set).stream()
                    .filter(known -> known.records().stream().anyMatch(sameRecords))
                    .toList(),
                memory.count(set));
    Layout layout = Layout.ofRecord(shape, hints.sets(), earlier.apply(""));
    List<String> key = hints.key();
    yaml.append("  - path: ")
        .append(YamlText.scalar(path))
        .append("\n    category: ")
        .append(YamlText.scalar(category))
        .append('\n');
    if (key.isEmpty()) {
      suggestKey(layout, shape.count());
    } else {
      yaml.append("    key: ")
          .append(
              key.size() == 1
                  ? YamlText.scalar(key.get(0))
                  : key.stream().map(YamlText::scalar).collect(joining(", ", "[", "]")))
          .append('\n');
    }
    if (!layout.columns().isEmpty() || !layout.sets().isEmpty()) {
      addAttributes(layout, "", shape.count(), memory, earlier);
    }
    if (layout.leftOut() > 0) {
      yaml.append("      # ")
          .append(Phrases.count(layout.leftOut(), "rarer path"))
          .append(" stay in ExtendedData.\n");
    }
    if (!layout.lists().isEmpty()) {
      yaml.append(
          "    lists:  # these repeat, so in ExtendedData they are lists even where there is one\n");
      layout
          .lists()
          .forEach(list -> yaml.append("      - ").append(YamlText.scalar(list)).append('\n'));
    }
  }

  String yaml() {
    return yaml.toString();
  }

  private void addAttributes(
      Layout layout,
      String set,
      long records,
      CategoryMemory memory,
      Function<String, Layout.Earlier> earlier) {
    String indent = " ".repeat(set.isEmpty() ? 4 : 8);
    Layout.Earlier before = earlier.apply(set);
    Set<String> freshSets =
        layout.sets().keySet().stream()
            .filter(path -> before.nameOf(path, true).isEmpty())
            .collect(Collectors.toSet());
    Map<String, String> fresh =
        Names.distinct(
            Stream.concat(
                    layout.columns().stream()
                        .map(Layout.Column::path)
                        .filter(path -> before.nameOf(path, false).isEmpty()),
                    freshSets.stream())
                .toList(),
            (path, name) -> memory.isFree(set, name, freshSets.contains(path)));
    yaml.append(indent).append("attributes:\n");
    for (Layout.Column column : layout.columns()) {
      String name =
          before
              .nameOf(column.path(), false)
              .orElseGet(() -> requireNonNull(fresh.get(column.path())));
      // The texts of an element's children, run together, are no value of it.
      boolean hasValues =
          !column.onlyRemembered() || column.shape().hasText() || !column.shape().hasChildren();
      AttributeType type =
          (hasValues ? column.shape().evidence() : new TypeEvidence()).type(memory.type(set, name));
      memory.add(set, name, column.path(), type);
      yaml.append(indent).append("  ").append(YamlText.scalar(name)).append(": ");
      if (hasValues || type == AttributeType.FILE || type == AttributeType.XML) {
        addValue(column, type, records);
      } else {
        yaml.append("{xpath: \"()\", type: ")
            .append(type.label())
            .append("}  # has only children now\n");
      }
    }
    layout
        .sets()
        .forEach(
            (path, rows) -> {
              String name =
                  before.nameOf(path, true).orElseGet(() -> requireNonNull(fresh.get(path)));
              memory.add(set, name, path, AttributeType.SET);
              yaml.append(indent).append("  ").append(YamlText.scalar(name)).append(":\n");
              yaml.append(indent).append("    each: ").append(YamlText.scalar(path)).append('\n');
              yaml.append(rows.count() == 0 ? indent + "    optional: true\n" : "");
              addAttributes(Layout.ofRow(rows, earlier.apply(name)), name, 0, memory, earlier);
            });
  }

  private void addValue(Layout.Column column, AttributeType type, long records) {
    String options =
        (type == AttributeType.TEXT ? "" : ", type: " + type.label())
            + (column.many() ? ", many: true" : "")
            + (column.shape().count() == 0
                ? ", optional: true"
                : column.onlyRemembered()
                    ? ", keep: all"
                    : column.keepsMarkup() ? ", keep: true" : "");

    yaml.append(
        options.isEmpty()
            ? YamlText.scalar(column.path())
            : "{path: " + YamlText.scalar(column.path()) + options + "}");
    if (!column.shape().repeats() && column.shape().count() < records) {
      yaml.append("  # in ")
          .append(Phrases.number(column.shape().count()))
          .append(" of ")
          .append(Phrases.number(records));
    }
    yaml.append('\n');
  }

  private void suggestKey(Layout layout, long records) {
    yaml.append(
        "    # Without a key, a record is known by its file and its place there. With one, later files update it.\n");
    layout.columns().stream()
        .filter(
            column -> !column.shape().repeats() && column.shape().evidence().couldBeKeyOf(records))
        .min(
            Comparator.comparing(
                column -> !KeySample.soundsLikeKey(Names.snakeCase(column.path()))))
        .ifPresent(
            column ->
                yaml.append("    # key: ")
                    .append(YamlText.scalar(column.path()))
                    .append("  # differs in ")
                    .append(
                        records > KeySample.SIZE
                            ? "each of the first " + Phrases.count(KeySample.SIZE, "record")
                            : "every record")
                    .append('\n'));
  }
}
