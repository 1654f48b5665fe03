package dev.spillway.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Property;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.mapping.path.RecordXPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.mapping.value.BadValue;
import dev.spillway.ingest.mapping.value.Notation;
import dev.spillway.ingest.mapping.value.ValueParser;
import dev.spillway.ingest.mapping.value.ValueParsers;
import dev.spillway.ingest.transform.Transform;
import dev.spillway.ingest.transform.Transforms;
import dev.spillway.xml.event.ElementName;
import dev.spillway.xml.event.Name;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Reads the attributes and paths of a mapping. */
final class FieldReader {
  private static final List<AttributeType> TYPES =
      Arrays.stream(AttributeType.values()).filter(type -> type != AttributeType.SET).toList();

  /** PostgreSQL allows 1,600 columns, of which a set's table needs two. */
  private static final int MOST_ATTRIBUTES = 1598;

  private enum FileEncoding {
    TEXT,
    BASE64
  }

  private final Map<String, String> namespaces;

  private final Notation notation;
  private final RecordPath records;
  private final Consumer<ValuePath> absolutePaths;

  /**
   * Creates the reader for one kind of record, which tells {@code absolutePaths} of each that it
   * reads.
   */
  FieldReader(
      Map<String, String> namespaces,
      Notation notation,
      RecordPath records,
      Consumer<ValuePath> absolutePaths) {
    this.namespaces = namespaces;
    this.notation = notation;
    this.records = records;
    this.absolutePaths = absolutePaths;
  }

  List<Field> read(Yaml attributes) {
    return read(attributes, false);
  }

  /** Reads an entry's {@code properties}, whose types are fixed. */
  List<Field> properties(Yaml properties) {
    return properties(properties, EnumSet.allOf(Property.class));
  }

  private List<Field> properties(Yaml properties, Set<Property> possible) {
    properties.allowing(possible.stream().map(Property::label).toArray(String[]::new));
    List<Field> fields = new ArrayList<>();
    for (Property property : possible) {
      Yaml entry = properties.get(property.label()).orElse(null);
      if (entry != null && property.type() == AttributeType.SET) {
        fields.add(
            new Field.Rows(
                property.label(),
                each(entry),
                properties(entry.require("attributes"), Property.OF_A_VERSION)));
      } else if (entry != null) {
        if (entry.isMap()) {
          entry.allowing(
              "path",
              "xpath",
              "transform",
              "required",
              "default",
              "trim",
              "encoding",
              "format",
              "zone",
              "locale");
        }
        fields.add(value(property.label(), entry, property.type()));
      }
    }
    return List.copyOf(fields);
  }

  ValuePath path(Yaml path) {
    return path(path, path.text().strip());
  }

  /** In {@code lists}, a bare name means that name at any depth. */
  ValuePath listPath(Yaml path) {
    return path(path, (path.text().contains("/") ? "" : "//") + path.text().strip());
  }

  private ValuePath path(Yaml place, String text) {
    try {
      ValuePath path = ValuePath.parse(text, namespaces);
      if (path.absolute()) {
        if (leadsIntoRecord(path)) {
          throw place.fault(
              "the path "
                  + Phrases.quote(text)
                  + " leads into the record itself\nStart it at the record, as in price/@currency.");
        }
        absolutePaths.accept(path);
      }
      return path;
    } catch (BadPath e) {
      throw place.fault(Failure.reason(e));
    }
  }

  /** From the root, a path sees only what is around the records, so this one would find nothing. */
  private boolean leadsIntoRecord(ValuePath path) {
    List<Name> names =
        path.steps().stream()
            .filter(step -> !step.attribute())
            .<Name>map(
                step ->
                    new ElementName(
                        requireNonNullElse(step.name().uri(), ""),
                        step.name().prefix(),
                        step.name().localName()))
            .toList();
    return IntStream.range(0, names.size()).anyMatch(depth -> records.matches(names::get, depth));
  }

  private ValueParser parser(AttributeType type, Yaml entry) {
    boolean isTime = type == AttributeType.DATE || type == AttributeType.TIMESTAMP;
    boolean isNumber =
        type == AttributeType.INTEGER
            || type == AttributeType.DECIMAL
            || type == AttributeType.REAL;
    for (String option :
        isTime
            ? List.<String>of()
            : isNumber ? List.of("format", "zone") : List.of("format", "zone", "locale")) {
      if (entry.get(option).isPresent()) {
        throw entry
            .require(option)
            .fault("\"" + option + "\" does nothing for type: " + type.label());
      }
    }
    try {
      return ValueParsers.of(type, NotationReader.read(entry, notation));
    } catch (IllegalArgumentException e) {
      throw entry.require("format").fault("this format cannot be used: " + Failure.reason(e));
    }
  }

  private List<Field> read(Yaml attributes, boolean inSet) {
    List<Field> fields = new ArrayList<>();
    attributes
        .entries()
        .forEach(
            (name, entry) -> {
              if (name.startsWith("#") || name.getBytes(UTF_8).length > 1000) {
                throw entry.fault(
                    "an attribute's name cannot start with # or be longer than 1,000 bytes");
              }
              fields.add(
                  entry.isMap() && entry.get("each").isPresent()
                      ? set(name, entry, inSet)
                      : value(name, entry, AttributeType.TEXT));
            });
    if (fields.size() > MOST_ATTRIBUTES) {
      throw attributes.fault(
          "a table cannot have more than "
              + MOST_ATTRIBUTES
              + " attributes\nLeave the rarer ones to ExtendedData.");
    }
    return List.copyOf(fields);
  }

  private Field set(String name, Yaml entry, boolean inSet) {
    if (inSet) {
      throw entry.fault(
          "a set cannot hold another set\nUse many: true or type: json for the inner one.");
    }
    return new Field.Rows(name, each(entry), read(entry.require("attributes"), true));
  }

  private ValuePath each(Yaml set) {
    ValuePath each = path(set.allowing("each", "attributes").require("each"));
    if (each.endsInAttribute()) {
      throw set.require("each").fault("the rows of a set are elements, not attributes");
    }
    return each;
  }

  private Field value(String name, Yaml entry, AttributeType usual) {
    if (!entry.isMap()) {
      return new Field.Value(
          Attribute.scalar(name, usual, false),
          path(entry),
          null,
          List.of(),
          ValueParsers.of(usual, notation),
          false,
          null,
          null,
          false,
          false,
          false);
    }
    entry.allowing(
        "path",
        "xpath",
        "transform",
        "type",
        "many",
        "required",
        "default",
        "trim",
        "keep",
        "keep_nil",
        "encoding",
        "format",
        "zone",
        "locale",
        "index",
        "each");
    AttributeType type = entry.get("type").map(word -> word.choice(TYPES)).orElse(usual);
    if (type == AttributeType.FILE && entry.flag("index")) {
      throw entry.require("index").fault("the content of a file cannot be indexed");
    } else if (type != AttributeType.FILE && entry.get("encoding").isPresent()) {
      throw entry.require("encoding").fault("\"encoding\" belongs to type: file");
    }
    if (entry.flag("keep_nil")
        && (!entry.flag("many")
            || entry.get("xpath").isPresent()
            || entry.get("transform").isPresent())) {
      throw entry
          .require("keep_nil")
          .fault(
              "\"keep_nil\" needs many: true, and goes with neither \"xpath\" nor \"transform\"");
    }
    Optional<Yaml> xpath = entry.get("xpath");
    if (xpath.isPresent() && entry.get("path").isPresent()) {
      throw xpath.get().fault("an attribute has \"path\" or \"xpath\", not both");
    } else if ((type == AttributeType.FILE || type == AttributeType.XML)
        && (xpath.isPresent() || entry.get("transform").isPresent())) {
      throw entry.fault("type: " + type.label() + " goes with neither \"xpath\" nor \"transform\"");
    }
    ValueParser parser = parser(type, entry);
    return new Field.Value(
        new Attribute(name, type, entry.flag("many"), List.of(), entry.flag("index")),
        xpath.isPresent() ? path(entry, ".") : path(entry.require("path")),
        xpath.map(this::xpath).orElse(null),
        entry.get("transform").map(Yaml::items).orElse(List.of()).stream()
            .map(FieldReader::transform)
            .toList(),
        parser,
        entry.flag("required"),
        entry.get("default").map(fallback -> fallback(fallback, type, parser)).orElse(null),
        entry.get("trim").map(Yaml::flag).orElse(null),
        entry.flag("keep"),
        entry.flag("keep_nil"),
        entry
            .get("encoding")
            .map(word -> word.choice(List.of(FileEncoding.values())))
            .equals(Optional.of(FileEncoding.BASE64)));
  }

  RecordXPath xpath(Yaml expression) {
    try {
      return new RecordXPath(expression.text(), namespaces);
    } catch (IllegalArgumentException e) {
      throw expression.fault("this XPath cannot be used: " + Phrases.oneLine(Failure.reason(e)));
    }
  }

  /** Reads {@code name}, {@code {name: argument}} or {@code {name: [arguments]}}. */
  private static Transform.Applied transform(Yaml step) {
    if (step.isMap() && step.entries().size() != 1) {
      throw step.fault(
          "each transform is an entry of its own, as in [{split: \",\"}, {join: \";\"}]");
    }
    String name = step.isMap() ? step.entries().keySet().iterator().next() : step.text();
    Map<String, Transform> all = Transforms.all();
    Transform transform = all.get(name);
    if (transform == null) {
      throw step.fault(
          "there is no transform "
              + Phrases.quote(name)
              + "\n"
              + Suggestion.offer(name, all.keySet()));
    }
    try {
      return transform.with(
          step.isMap()
              ? step.require(name).items().stream().map(Yaml::textOrEmpty).toList()
              : List.of());
    } catch (IllegalArgumentException e) {
      throw step.fault(name + " cannot be used so: " + Failure.reason(e));
    }
  }

  private static String fallback(Yaml fallback, AttributeType type, ValueParser parser) {
    if (type == AttributeType.FILE || type == AttributeType.XML) {
      throw fallback.fault("an attribute of type " + type.label() + " cannot have a default");
    }
    try {
      parser.write(fallback.textOrEmpty(), new WireWriter(16));
      return fallback.textOrEmpty();
    } catch (BadValue e) {
      throw fallback.fault(
          "the default " + Phrases.quote(fallback.textOrEmpty()) + " " + e.problem());
    }
  }
}
