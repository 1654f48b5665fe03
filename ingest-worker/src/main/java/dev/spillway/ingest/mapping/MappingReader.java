package dev.spillway.ingest.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.home.TextFile;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.dialect.Dialect;
import dev.spillway.ingest.dialect.Dialects;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.mapping.path.ValuePath;
import dev.spillway.ingest.mapping.value.Notation;
import dev.spillway.xml.option.EntityResolver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Reads a mapping, and refuses a faulty one with its file, line and a suggestion. */
public final class MappingReader {
  private static final String IMPORTER = "object-importer";

  private final Map<String, String> namespaces = new HashMap<>();
  private final Notation notation;
  private final String tablesSchema;
  private final boolean optional;

  private MappingReader(Yaml root) {
    root.get("namespaces")
        .ifPresent(
            map -> map.entries().forEach((prefix, uri) -> namespaces.put(prefix, uri.text())));
    this.optional = root.flag("optional");
    this.notation = NotationReader.read(root, Notation.STANDARD);
    this.tablesSchema = root.get("schema").map(MappingReader::tablesSchema).orElse("");
  }

  /**
   * Reads a file. A schema that it names is found from its folder, and its parts in the catalogs
   * too.
   */
  public static Mapping read(Path file, EntityResolver catalogs) {
    try {
      return parse(
          file.toString(),
          TextFile.read(file),
          xsd -> PackedSchema.pack(file.resolveSibling(xsd), catalogs));
    } catch (IOException e) {
      throw Failure.usage("cannot read the mapping " + file + ": " + Failure.reason(e));
    }
  }

  /** Reads YAML; {@code origin} names it in messages. */
  public static Mapping parse(String origin, String text) {
    return parse(origin, new MappingText(text, Bytes.EMPTY));
  }

  /** Reads a mapping that has travelled or was kept; {@code origin} names it in messages. */
  public static Mapping parse(String origin, MappingText text) {
    return parse(origin, text.yaml(), xsd -> PackedSchema.unpack(xsd, text.schemaFiles()));
  }

  private static Mapping parse(String origin, String text, Function<String, PackedSchema> schemas) {
    Yaml root =
        Yaml.parse(origin, text)
            .allowing(
                "name",
                "schema",
                "unwrap",
                "names",
                "namespaces",
                "zone",
                "locale",
                "allow_empty",
                "optional",
                "ordered",
                "skip_unchanged",
                "history",
                "validate",
                "records");
    MappingReader reader = new MappingReader(root);
    List<RecordMapping> records = new ArrayList<>();
    for (Yaml entry : root.require("records").items()) {
      RecordMapping record = reader.record(entry);
      if (records.stream()
          .anyMatch(
              earlier ->
                  earlier.hasThePathOf(record)
                      && (earlier.where() == null || earlier.nested() || record.nested()))) {
        throw entry
            .require("path")
            .fault(
                "an earlier entry takes all records at "
                    + record.path().text()
                    + "\nRemove one of the two or, if neither is nested, give the earlier one a \"where\".");
      }
      GroupRules.check(entry, record, records);
      records.add(record);
    }
    if (records.isEmpty()) {
      throw root.require("records").fault("\"records\" has no entry");
    }
    long importing =
        records.stream().filter(record -> record.action() == RecordKind.Action.IMPORT).count();
    if (importing > 0 && importing < records.size()) {
      throw root.require("records").fault("either all entries have \"mapper\" or none has");
    } else if (importing > 0 && !reader.tablesSchema.isEmpty()) {
      throw root.require("schema")
          .fault("\"schema\" does not go with \"mapper\", whose records name their own categories");
    }
    String name = root.get("name").map(MappingReader::name).orElse(records.get(0).category());
    Optional<PackedSchema> schema =
        root.get("validate").map(entry -> schema(entry.allowing("xsd").require("xsd"), schemas));
    return new Mapping(
        name,
        List.copyOf(records),
        root.get("unwrap").map(reader::recordPath).orElse(null),
        root.get("names").map(MappingReader::dialect).orElse(null),
        root.flag("allow_empty"),
        root.flag("ordered") || importing > 0,
        root.flag("skip_unchanged"),
        root.get("history").map(MappingReader::history).orElse(0),
        schema.map(PackedSchema::schema).orElse(null),
        schema.map(PackedSchema::files).orElse(Bytes.EMPTY),
        false,
        text);
  }

  private static int history(Yaml jobs) {
    if (!jobs.text().matches("[0-9]{1,6}")) {
      throw jobs.fault(
          "\"history\" is a number of jobs from 0 to 999999, not "
              + Phrases.quote(jobs.text())
              + "\nTo keep the old values of the last ten, write history: 10.");
    }
    return Integer.parseInt(jobs.text());
  }

  private static Dialect dialect(Yaml name) {
    return Dialects.named(name.text())
        .orElseThrow(
            () ->
                name.fault(
                    "\"names\" cannot be "
                        + Phrases.quote(name.text())
                        + "\n"
                        + Suggestion.offer(
                            name.text(), Dialects.ALL.stream().map(Dialect::label).toList())));
  }

  private static PackedSchema schema(Yaml xsd, Function<String, PackedSchema> schemas) {
    String file = xsd.text();
    try {
      return schemas.apply(file);
    } catch (Failure e) {
      throw xsd.fault(e.getMessage());
    }
  }

  private RecordMapping importing(Yaml entry) {
    Yaml mapper = entry.allowing("path", "mapper").require("mapper");
    if (!mapper.text().equals(IMPORTER)) {
      throw mapper.fault(
          "there is no mapper "
              + Phrases.quote(mapper.text())
              + "\n"
              + Suggestion.offer(mapper.text(), List.of(IMPORTER)));
    }
    return RecordMapping.importing(recordPath(entry.require("path")), IMPORTER);
  }

  private RecordMapping record(Yaml entry) {
    if (entry.get("mapper").isPresent()) {
      return importing(entry);
    } else if (entry.get("extended_data").isPresent()
        && entry.get("extended_data_json").isPresent()) {
      throw entry
          .require("extended_data_json")
          .fault("an entry has \"extended_data\" or \"extended_data_json\", not both");
    }
    entry.allowing(
        "path",
        "where",
        "category",
        "collection",
        "action",
        "key",
        "parent",
        "nested",
        "name",
        "attributes",
        "properties",
        "subtype",
        "index_extended_data",
        "extended_data",
        "extended_data_json",
        "lists",
        "labels",
        "group",
        "mapper");
    boolean group = entry.flag("group");
    RecordPath path =
        group && entry.require("path").text().strip().equals("/")
            ? RecordPath.DOCUMENT
            : recordPath(entry.require("path"));
    PathReader paths = new PathReader(namespaces, path, entry.flag("nested"), group);
    FieldReader fields = new FieldReader(paths, notation, 0, optional);
    String category =
        (tablesSchema.isEmpty() ? "" : tablesSchema + ".") + name(entry.require("category"));
    RecordKind.Action action =
        entry
            .get("action")
            .map(word -> word.choice(List.of(RecordKind.Action.UPSERT, RecordKind.Action.DELETE)))
            .orElse(RecordKind.Action.UPSERT);
    List<TextPath> key =
        entry.get("key").map(Yaml::items).orElse(List.of()).stream().map(paths::text).toList();
    boolean deletes = action == RecordKind.Action.DELETE;
    if (deletes && key.isEmpty()) {
      throw entry.fault("a record that deletes needs \"key\"");
    }
    List<TextPath> parent =
        entry.get("parent").map(Yaml::items).orElse(List.of()).stream().map(paths::text).toList();
    if (!parent.isEmpty() && parent.size() != key.size()) {
      throw entry
          .require("parent")
          .fault("\"parent\" is another record's key, so it needs as many paths as \"key\" has");
    }
    return new RecordMapping(
        path,
        entry
            .get("where")
            .map(
                where ->
                    paths.xpath(
                        where,
                        "Test an ancestor's XML attribute in the record's path, as in /list/group[@type='a']/item."))
            .orElse(null),
        tablesSchema,
        category,
        entry.get("collection").map(MappingReader::name).orElse(category),
        action,
        key,
        parent,
        entry.flag("nested"),
        entry.get("name").map(paths::text).orElse(null),
        entry.get("attributes").map(fields::read).orElse(List.of()),
        fields.propertiesOf(entry),
        entry
            .get("extended_data")
            .map(choice -> extendedData(choice, paths))
            .or(
                () ->
                    entry
                        .get("extended_data_json")
                        .map(at -> new ExtendedData.Json(paths.path(at))))
            .orElse(deletes ? ExtendedData.Whole.NONE : ExtendedData.Whole.REST),
        entry.get("lists").map(Yaml::items).orElse(List.of()).stream()
            .map(paths::listPath)
            .toList(),
        paths.outside(),
        group,
        paths.labels(entry),
        entry.get("index_extended_data").map(MappingReader::indexedPaths).orElse(List.of()));
  }

  /** A single word can only be true or false, so that a slip in it is no path. */
  private static List<String> indexedPaths(Yaml given) {
    if (!given.isList()) {
      return given.flag() ? List.of("") : List.of();
    }
    return given.items().stream().map(MappingReader::name).toList();
  }

  private RecordPath recordPath(Yaml path) {
    try {
      return RecordPath.parse(path.text().strip(), namespaces);
    } catch (BadPath e) {
      throw path.fault(Failure.reason(e));
    }
  }

  private static ExtendedData extendedData(Yaml choice, PathReader paths) {
    if (!choice.isMap()) {
      return choice.choice(List.of(ExtendedData.Whole.values()));
    }
    Map<String, ValuePath> entries = new LinkedHashMap<>();
    choice.entries().forEach((key, path) -> entries.put(key, paths.path(path)));
    return new ExtendedData.Chosen(entries);
  }

  /** The empty string for "category", whose categories have no schema in their names. */
  private static String tablesSchema(Yaml given) {
    String name = name(given);
    if (name.getBytes(UTF_8).length > 63 || name.contains(".")) {
      throw given.fault("the name of a schema has up to 63 bytes, and no dot");
    } else if (name.matches("spillway|information_schema|pg_.*")) {
      throw given.fault(
          "the schema "
              + name
              + " belongs to "
              + (name.equals("spillway") ? "Spillway" : "PostgreSQL")
              + "\nChoose another name.");
    }
    return name.equals("category") ? "" : name;
  }

  private static String name(Yaml name) {
    if (name.text().getBytes(UTF_8).length > 500
        || name.text().chars().anyMatch(Character::isISOControl)) {
      throw name.fault("a name must fit on a line of 500 bytes");
    }
    return name.text();
  }
}
