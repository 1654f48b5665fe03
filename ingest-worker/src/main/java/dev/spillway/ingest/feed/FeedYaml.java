package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.census.Evidence;
import dev.spillway.ingest.mapping.YamlText;
import dev.spillway.xml.option.Repair;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Writes a model as an ordinary mapping. */
final class FeedYaml {
  private final Model model;
  private final Map<Integer, Part> parts;
  private final StringBuilder yaml = new StringBuilder();

  private FeedYaml(Model model) {
    this.model = model;
    this.parts = model.byId();
  }

  static String of(String name, Model model) {
    FeedYaml writer = new FeedYaml(model);
    writer.line(
        0,
        "# The feed "
            + YamlText.comment(name)
            + ". What no attribute takes is kept in each node's ExtendedData.");
    if (!model.repairs.isEmpty()) {
      writer.line(
          0,
          "# It loads with --repair "
              + model.repairs.stream().map(Repair::label).collect(joining(",")));
    }
    writer.entry(0, "name", name);
    writer.entry(0, "schema", name);
    if (model.dialect != null) {
      writer.entry(0, "names", model.dialect.label());
    }
    writer.line(0, "allow_empty: true\noptional: true\nskip_unchanged: true\nhistory: 10");
    if (!model.usedPrefixes().isEmpty()) {
      writer.line(0, "namespaces:");
    }
    model.usedPrefixes().forEach((uri, prefix) -> writer.entry(2, YamlText.scalar(prefix), uri));
    writer.line(0, "records:");
    model.tables().stream().filter(Part::isNode).forEach(writer::addEntry);
    return writer.yaml.toString();
  }

  private void addEntry(Part table) {
    entry(2, "- path", model.path(table));
    entry(4, "category", table.name);
    if (table.level == Part.Level.GROUP) {
      line(4, "group: true");
    }
    if (table.parent == null) {
      line(4, "name: source()");
    }
    if (!table.key.isEmpty()) {
      list(
          4,
          "key",
          table.key.stream().map(id -> model.path(requireNonNull(parts.get(id)), table)).toList());
    }
    addContent(4, table);
  }

  private void addContent(int indent, Part table) {
    Stream<String> own =
        table.isNode() && table.pairName != null
            ? Stream.of(model.text(requireNonNull(table.namer)))
            : Stream.empty();
    List<String> labels =
        Stream.concat(
                own,
                table
                    .members()
                    .flatMap(member -> member.used().stream())
                    .filter(pair -> pair.pairName != null && !pair.isNode())
                    .map(pair -> label(pair, table)))
            .distinct()
            .toList();
    if (!labels.isEmpty()) {
      list(indent, "labels", labels);
    }
    List<Part> sets = table.innerTables().stream().filter(inner -> !inner.isNode()).toList();
    line(
        indent,
        sets.isEmpty() && table.members().allMatch(part -> part.roles().isEmpty())
            ? "attributes: {}"
            : "attributes:");
    table
        .members()
        .forEach(part -> part.roles().forEach(role -> addColumn(indent + 2, table, part, role)));
    for (Part set : sets) {
      line(indent + 2, YamlText.scalar(set.name) + ":");
      entry(indent + 4, "each", model.path(set, table));
      if (!set.nested.isEmpty()) {
        entry(indent + 4, "nested", set.nested.stream().map(model::text).collect(joining("/")));
      }
      if (!set.table.equals(Naming.usualTable(set))) {
        entry(indent + 4, "table", set.table);
      }
      addContent(indent + 4, set);
    }
  }

  private String label(Part pair, Part table) {
    Part parent = requireNonNull(pair.parent);
    return (parent.equals(table) ? "" : model.path(parent, table) + "/")
        + model.text(pair.test)
        + "/"
        + model.text(requireNonNull(pair.namer));
  }

  private void addColumn(int indent, Part table, Part part, Part.Role role) {
    AttributeType type = part.typeOf(role);
    boolean isValue = role == Part.Role.VALUE;
    boolean isTime = type == AttributeType.TIMESTAMP || type == AttributeType.LOCAL_TIMESTAMP;
    String path = YamlText.scalar(role.fact().orElseGet(() -> model.path(part, table)));
    String options =
        (type == AttributeType.TEXT ? "" : ", type: " + type.label())
            + (role == Part.Role.NUMBER
                ? ", keep: all, transform: [{match: "
                    + YamlText.scalar(Evidence.WITH_COMMA.pattern())
                    + "}, {replace: [\",\", \".\"]}]"
                : "")
            + (part.is(Part.Trait.STRUCTURED) && (isValue || role == Part.Role.MARKUP)
                ? ", keep: true"
                : "")
            + (part.isList() ? ", many: true" : "")
            + (isTime && part.is(Part.Trait.NEEDS_FORMATS) ? ", format: [iso8601, rfc822]" : "")
            + (role == Part.Role.MARKUP
                ? ", only: markup"
                : isValue && part.is(Part.Trait.SOMETIMES_PARENT) && !part.is(Part.Trait.PROSE)
                    ? ", only: leaves"
                    : "")
            + (((isValue || role == Part.Role.NUMBER) && part.is(Part.Trait.OVERSIZED))
                    || (part.is(Part.Trait.PROSE) && (isValue || role == Part.Role.MARKUP))
                ? ", lenient: true"
                : "");
    line(
        indent,
        YamlText.scalar(requireNonNull(part.columns.get(role)))
            + ": "
            + (options.isEmpty() ? path : "{path: " + path + options + "}"));
  }

  private void list(int indent, String key, List<String> texts) {
    line(
        indent,
        key
            + ": "
            + (texts.size() == 1
                ? YamlText.scalar(texts.get(0))
                : texts.stream().map(YamlText::scalar).collect(joining(", ", "[", "]"))));
  }

  private void entry(int indent, String key, String text) {
    line(indent, key + ": " + YamlText.scalar(text));
  }

  private void line(int indent, String text) {
    yaml.append(" ".repeat(indent)).append(text).append('\n');
  }
}
