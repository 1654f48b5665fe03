package dev.spillway.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Property;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.mapping.path.Step;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.mapping.value.BadValue;
import dev.spillway.ingest.mapping.value.Notation;
import dev.spillway.ingest.mapping.value.ValueParser;
import dev.spillway.ingest.mapping.value.ValueParsers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the attributes of a category or of one of its sets. */
final class FieldReader {
  private static final List<AttributeType> TYPES =
      Arrays.stream(AttributeType.values()).filter(type -> type != AttributeType.SET).toList();

  /**
   * PostgreSQL allows 1,600 columns, of which a set's table needs two, and one more for each set
   * around it.
   */
  private static final int MOST_ATTRIBUTES = 1598;

  /** A primary key has up to 32 columns. */
  private static final int DEEPEST_SET = 31;

  private static final String NONE_COMPUTED =
      "neither \"xpath\" nor \"transform\", and with one path only";

  private enum FileEncoding {
    TEXT,
    BASE64
  }

  private enum Only {
    LEAVES,
    MARKUP
  }

  private final PathReader paths;
  private final Notation notation;

  /** How many sets are around the attributes. */
  private final int depth;

  /** Whether the mapping says that of all of them. */
  private final boolean optional;

  FieldReader(PathReader paths, Notation notation, int depth, boolean optional) {
    this.optional = optional;
    this.paths = paths;
    this.notation = notation;
    this.depth = depth;
  }

  /** Reads an entry's {@code properties}, whose types are fixed, and its {@code subtype}. */
  List<Field> propertiesOf(Yaml entry) {
    List<Field> all = new ArrayList<>();
    entry
        .get("properties")
        .ifPresent(given -> all.addAll(properties(given, EnumSet.allOf(Property.class))));
    Yaml subtype = entry.get("subtype").orElse(null);
    if (subtype != null) {
      if (entry
          .get("properties")
          .flatMap(given -> given.get(Property.SUBTYPE.label()))
          .isPresent()) {
        throw subtype.fault("the subtype is also among the \"properties\"\nKeep one of the two.");
      }
      // The indexers, who have the plug-ins of subtypes, turn the name into a number.
      all.add(
          new Field.Value(
              Attribute.scalar(Property.SUBTYPE.label(), AttributeType.TEXT, false),
              paths.constant(subtype),
              null,
              ValueParsers.of(AttributeType.TEXT, notation),
              null,
              null,
              Set.of(Field.Option.OPTIONAL)));
    }
    return List.copyOf(all);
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
                inRowsOf(entry).properties(entry.require("attributes"), Property.OF_A_VERSION),
                options(entry.allowing("each", "attributes", "optional")),
                null,
                List.of(),
                ""));
      } else if (entry != null) {
        if (entry.isMap()) {
          entry.allowing(
              "path",
              "xpath",
              "first",
              "transform",
              "required",
              "optional",
              "lenient",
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

  private ValueParser parser(AttributeType type, Yaml entry) {
    boolean isTime = type == AttributeType.DATE || type == AttributeType.TIMESTAMP;
    boolean isNumber =
        type == AttributeType.INTEGER
            || type == AttributeType.DECIMAL
            || type == AttributeType.REAL;
    for (String option :
        isTime
            ? List.<String>of()
            : type == AttributeType.LOCAL_TIMESTAMP
                ? List.of("zone")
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

  List<Field> read(Yaml attributes) {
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
                      ? set(name, entry)
                      : value(name, entry, AttributeType.TEXT));
            });
    int most = MOST_ATTRIBUTES - Math.max(0, depth - 1);
    if (fields.size() > most) {
      throw attributes.fault(
          "a table cannot have more than "
              + most
              + " attributes\nLeave the rarer ones to ExtendedData.");
    }
    return List.copyOf(fields);
  }

  private Field set(String name, Yaml entry) {
    if (depth == DEEPEST_SET) {
      throw entry.fault(
          "PostgreSQL has no key for a set inside "
              + DEEPEST_SET
              + " others\nUse type: json for this one.");
    }
    ValuePath each = each(entry);
    FieldReader inside = inRowsOf(entry);
    ValuePath nested = entry.get("nested").map(inside.paths::inside).orElse(null);
    if (nested != null
        && (nested.endsInAttribute() || nested.steps().stream().anyMatch(Step::anyDepth))) {
      throw entry
          .require("nested")
          .fault(
              "\"nested\" leads from a row to the rows just inside it, as in folder or children/folder");
    }
    String table = entry.get("table").map(Yaml::text).orElse("");
    if (table.getBytes(UTF_8).length > 63) {
      throw entry.require("table").fault("the name of a table has up to 63 bytes");
    }
    return new Field.Rows(
        name,
        each,
        inside.read(entry.require("attributes")),
        options(entry),
        nested,
        inside.paths.labels(entry),
        table);
  }

  private FieldReader inRowsOf(Yaml set) {
    return new FieldReader(paths.inRowsAt(set.require("each")), notation, depth + 1, optional);
  }

  private ValuePath each(Yaml set) {
    ValuePath each =
        paths.path(
            set.allowing("each", "attributes", "optional", "nested", "labels", "table")
                .require("each"));
    if (each.endsInAttribute()) {
      throw set.require("each").fault("the rows of a set are elements, not attributes");
    }
    return each;
  }

  private Field value(String name, Yaml entry, AttributeType usual) {
    if (!entry.isMap()) {
      return new Field.Value(
          Attribute.scalar(name, usual, false),
          paths.text(entry),
          null,
          ValueParsers.of(usual, notation),
          null,
          null,
          optional ? Set.of(Field.Option.OPTIONAL) : Set.of());
    }
    entry.allowing(
        "path",
        "xpath",
        "first",
        "transform",
        "type",
        "many",
        "required",
        "optional",
        "lenient",
        "steady",
        "default",
        "trim",
        "keep",
        "keep_nil",
        "only",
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
    Optional<Yaml> xpath = entry.get("xpath");
    if (xpath.isPresent() && entry.get("path").isPresent()) {
      throw xpath.get().fault("an attribute has \"path\" or \"xpath\", not both");
    }
    TextPath from = paths.texts(entry);
    boolean computed = xpath.isPresent() || !from.isPlain();
    if (entry.flag("keep_nil") && (!entry.flag("many") || computed)) {
      throw entry
          .require("keep_nil")
          .fault("\"keep_nil\" needs many: true, and goes with " + NONE_COMPUTED);
    } else if ((type == AttributeType.FILE || type == AttributeType.XML) && computed) {
      throw entry.fault("type: " + type.label() + " goes with " + NONE_COMPUTED);
    } else if (entry.get("only").isPresent() && computed) {
      throw entry.require("only").fault("\"only\" goes with " + NONE_COMPUTED);
    } else if (entry.flag("steady") && depth > 0) {
      throw entry
          .require("steady")
          .fault("\"steady\" is not for the member of a set, whose rows are replaced as a whole");
    } else if (entry.flag("lenient") && entry.flag("required")) {
      throw entry
          .require("lenient")
          .fault(
              "\"lenient\" lets a value be null, which \"required\" forbids\nRemove one of the two.");
    }
    ValueParser parser = parser(type, entry);
    return new Field.Value(
        new Attribute(
            name,
            type,
            entry.flag("many"),
            List.of(),
            entry.flag("index"),
            entry.flag("steady"),
            null,
            ""),
        from,
        xpath
            .map(
                expression ->
                    paths.xpath(expression, "Take the value with a path, as in {path: ../@id}."))
            .orElse(null),
        parser,
        entry.get("default").map(fallback -> fallback(fallback, type, parser)).orElse(null),
        entry.get("trim").map(Yaml::flag).orElse(null),
        options(entry));
  }

  private Set<Field.Option> options(Yaml entry) {
    Set<Field.Option> options = EnumSet.noneOf(Field.Option.class);
    Stream.of(
            Field.Option.REQUIRED,
            Field.Option.OPTIONAL,
            Field.Option.LENIENT,
            Field.Option.KEEP_NIL)
        .filter(
            option ->
                entry.flag(option.name().toLowerCase(Locale.ROOT))
                    || (optional && option == Field.Option.OPTIONAL))
        .forEach(options::add);
    entry
        .get("keep")
        .filter(keep -> keep.text().equals("all") || keep.flag())
        .ifPresent(
            keep ->
                options.add(keep.text().equals("all") ? Field.Option.KEEP_ALL : Field.Option.KEEP));
    entry
        .get("encoding")
        .filter(word -> word.choice(List.of(FileEncoding.values())) == FileEncoding.BASE64)
        .ifPresent(word -> options.add(Field.Option.BASE64));
    entry
        .get("only")
        .ifPresent(
            word ->
                options.add(
                    word.choice(List.of(Only.values())) == Only.LEAVES
                        ? Field.Option.ONLY_LEAVES
                        : Field.Option.ONLY_MARKUP));
    return options;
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
