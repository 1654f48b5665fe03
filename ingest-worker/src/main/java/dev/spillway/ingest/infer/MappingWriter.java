package dev.spillway.ingest.infer;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.row.AttributeType;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Writes an inferred mapping as commented YAML. */
final class MappingWriter {
  /** Text that YAML takes as it is, also between braces. */
  private static final Pattern PLAIN =
      Pattern.compile("(?!(?i:null|true|false|yes|no|on|off|y|n)$)[\\p{L}_/][\\p{L}\\p{N}_/.@-]*");

  private static final Pattern KEY_LIKE =
      Pattern.compile("(.*_)?(id|key|sku|uuid|guid|code|isbn|pmid|no|number)");

  private final StringBuilder yaml = new StringBuilder();

  private final StoredTypes stored;
  private final Map<String, Optional<CategoryTypes>> known = new HashMap<>();

  MappingWriter(String name, String source, long records, StoredTypes stored) {
    this.stored = stored;
    yaml.append("# Inferred from ")
        .append(Phrases.count(records, "record"))
        .append(" of ")
        .append(comment(source))
        .append(".\n");
    yaml.append("# What no attribute takes is kept in each node's ExtendedData.\n");
    yaml.append("name: ").append(scalar(name)).append("\nrecords:\n");
  }

  void addRecord(String path, String category, List<String> key, Shape shape, boolean withSets) {
    Layout layout = Layout.ofRecord(shape, withSets);
    yaml.append("  - path: ")
        .append(scalar(path))
        .append("\n    category: ")
        .append(scalar(category))
        .append('\n');
    if (key.isEmpty()) {
      suggestKey(layout, shape.count());
    } else {
      yaml.append("    key: ")
          .append(
              key.size() == 1
                  ? scalar(key.get(0))
                  : key.stream().map(MappingWriter::scalar).collect(joining(", ", "[", "]")))
          .append('\n');
    }
    if (!layout.paths().isEmpty()) {
      addAttributes(layout, category, "", shape.count());
    }
    if (layout.leftOut() > 0) {
      yaml.append("      # ")
          .append(Phrases.count(layout.leftOut(), "rarer path"))
          .append(" stay in ExtendedData.\n");
    }
    if (!layout.lists().isEmpty()) {
      yaml.append(
          "    lists:  # these repeat, so in ExtendedData they are lists even where there is one\n");
      layout.lists().forEach(list -> yaml.append("      - ").append(scalar(list)).append('\n'));
    }
  }

  String yaml() {
    return yaml.toString();
  }

  private void addAttributes(Layout layout, String category, String set, long records) {
    String indent = " ".repeat(set.isEmpty() ? 4 : 8);
    Map<String, String> names = Names.distinct(layout.paths());
    yaml.append(indent).append("attributes:\n");
    for (Layout.Column column : layout.columns()) {
      String name = requireNonNull(names.get(column.path()));
      yaml.append(indent).append("  ").append(scalar(name)).append(": ");
      addValue(
          column,
          column
              .shape()
              .evidence()
              .type(
                  known
                      .computeIfAbsent(category, stored::of)
                      .flatMap(types -> types.of(set, name))),
          records);
    }
    layout
        .sets()
        .forEach(
            (path, members) -> {
              yaml.append(indent)
                  .append("  ")
                  .append(scalar(requireNonNull(names.get(path))))
                  .append(":\n");
              yaml.append(indent).append("    each: ").append(scalar(path)).append('\n');
              addAttributes(members, category, requireNonNull(names.get(path)), 0);
            });
  }

  private void addValue(Layout.Column column, AttributeType type, long records) {
    String options =
        (type == AttributeType.TEXT ? "" : ", type: " + type.label())
            + (column.many() ? ", many: true" : "")
            + (column.keepsMarkup() ? ", keep: true" : "");

    yaml.append(
        options.isEmpty()
            ? scalar(column.path())
            : "{path: " + scalar(column.path()) + options + "}");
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
                column -> !KEY_LIKE.matcher(Names.snakeCase(column.path())).matches()))
        .ifPresent(
            column ->
                yaml.append("    # key: ")
                    .append(scalar(column.path()))
                    .append("  # differs in ")
                    .append(
                        records > KeySample.SIZE
                            ? "each of the first " + Phrases.count(KeySample.SIZE, "record")
                            : "every record")
                    .append('\n'));
  }

  private static String scalar(String text) {
    return PLAIN.matcher(text).matches()
        ? text
        : '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
  }

  private static String comment(String text) {
    return Phrases.oneLine(text).replaceAll("[\\p{Zl}\\p{Zp}\\p{Cn}\\p{Cs}\\p{Cf}]", "?");
  }
}
