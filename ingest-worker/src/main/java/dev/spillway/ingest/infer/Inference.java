package dev.spillway.ingest.infer;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Findings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.ingest.source.Content;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.split.Survey;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;

/** Reads a source and makes a mapping that loses none of its records' values. */
public final class Inference {
  /** A mapping, and what else was found on the way. */
  public record Result(Mapping mapping, Findings findings) {}

  /** Names that say nothing, so that the category is named after the parent. */
  private static final Set<String> MERE_ROWS = Set.of("row");

  private final Reading reading;
  private final Hints hints;
  private final StoredTypes stored;
  private final LongConsumer progress;

  private final int threads;
  private final Map<String, CategoryMemory> memories = new HashMap<>();
  private String rootName = "";

  /**
   * Creates an inference that tells {@code progress} of the stored bytes it reads, in up to two
   * passes.
   */
  public Inference(
      Reading reading, Hints hints, StoredTypes stored, int threads, LongConsumer progress) {
    this.threads = threads;
    this.stored = stored;
    this.reading = reading;
    this.hints = hints;
    this.progress = progress;
  }

  /**
   * Returns the mapping. Damaged records, and all after a fault that ends the source, are passed
   * over: a load with the mapping reports them.
   */
  public Result infer() {
    SchemaShapes schema =
        hints.xsd() == null ? null : new SchemaShapes(hints.xsd(), reading.options().resolver());
    List<String> paths =
        hints.records().isEmpty() ? findRecords() : hints.records().stream().distinct().toList();
    Mapping selecting = selecting(paths);
    if (hints.records().isEmpty()) {
      reading.refuseWhatIsNoXml(selecting);
    }
    ObservedShapes census =
        ObservedShapes.of(reading, selecting, hints.sample(), threads, progress);
    Findings findings = census.findings();
    if (census.records() == 0 && findings.failure() != null) {
      throw Failure.input(findings.failure());
    }
    census
        .namesOfKind()
        .forEach(
            (kind, names) -> {
              rootName = names.get(0);
              if (schema != null) {
                schema.apply(names, census.shapes().get(kind));
              }
            });
    String damage =
        Phrases.count(census.damaged(), "damaged record")
            + " had no say in the mapping; spillway preview shows why";
    return new Result(
        write(paths, census),
        census.damaged() == 0
            ? findings
            : findings.and(new Findings(null, Map.of(Findings.WARNING + damage, 1L))));
  }

  private List<String> findRecords() {
    Survey.Elements top;
    try (InputStream content = Content.open(reading.source(), progress)) {
      top = Survey.of(content, reading.options());
    } catch (IOException e) {
      throw Failure.input(reading.describe(e, Place.START));
    }
    List<String> paths =
        RecordFinder.find(
                top,
                names ->
                    possibleCategories(names).stream()
                        .anyMatch(category -> remembers(category, names)))
            .stream()
            .map(names -> "/" + String.join("/", names))
            .filter(RecordPath::isOfPlainNames)
            .toList();
    if (hints.category() != null && paths.size() > 1) {
      throw Failure.usage(
          "--category names one category, but "
              + reading.source().name()
              + " has records at "
              + String.join(", ", paths)
              + "\nChoose among them with --record.");
    }
    rootName = top.children().isEmpty() ? "" : top.children().get(0).name();
    return paths.isEmpty() ? List.of("/*/*") : paths;
  }

  private List<String> categories(List<String> paths, Map<Integer, List<String>> namesOfKind) {
    List<String> own =
        paths.stream().map(path -> Names.snakeCase(path.replaceFirst(".*[/:]", ""))).toList();
    List<String> categories = new ArrayList<>();
    for (int kind = 0; kind < paths.size(); kind++) {
      List<String> names = namesOfKind.getOrDefault(kind, List.of(rootName, ""));
      String parent = names.size() < 2 ? "" : names.get(names.size() - 2);
      String name = own.get(kind);
      if (hints.category() != null) {
        name = hints.category();
      } else if (!parent.isEmpty() && (MERE_ROWS.contains(name) || paths.get(kind).endsWith("*"))) {
        name = Names.snakeCase(parent);
      } else if (Collections.frequency(own, name) > 1) {
        name = Names.snakeCase(parent + "/" + name);
      }
      categories.add(
          hints.category() != null || remembers(name, names)
              ? name
              : possibleCategories(names).stream()
                  .filter(category -> remembers(category, names))
                  .findFirst()
                  .orElse(name));
    }
    return categories;
  }

  /** The categories that the records with these names, from the root down, may have been given. */
  private List<String> possibleCategories(List<String> names) {
    if (hints.category() != null) {
      return List.of(hints.category());
    }
    String own = names.get(names.size() - 1);
    String parent = names.size() < 2 ? "" : names.get(names.size() - 2);
    return List.of(
        Names.snakeCase(
            MERE_ROWS.contains(Names.snakeCase(own)) && !parent.isEmpty() ? parent : own),
        Names.snakeCase(parent + "/" + Names.snakeCase(own)));
  }

  private boolean remembers(String category, List<String> names) {
    return memory(category).records().stream()
        .anyMatch(records -> CategoryMemory.leadsTo(records, names));
  }

  private CategoryMemory memory(String category) {
    return memories.computeIfAbsent(
        category, name -> new CategoryMemory(stored.of(name).orElse(CategoryTypes.NONE)));
  }

  /** A mapping that only says which the records are. */
  private Mapping selecting(List<String> paths) {
    MappingWriter writer = new MappingWriter("unnamed", reading.source().name(), 0);
    paths.forEach(
        path ->
            writer.addRecord(
                path,
                "unnamed",
                hints,
                new Shape(),
                new CategoryMemory(CategoryTypes.NONE),
                records -> false));
    return MappingReader.parse("the inferred mapping", writer.yaml());
  }

  private Mapping write(List<String> paths, ObservedShapes census) {
    List<String> categories = categories(paths, census.namesOfKind());
    MappingWriter writer =
        new MappingWriter(
            rootName.isEmpty() ? categories.get(0) : Names.snakeCase(rootName),
            reading.source().name(),
            census.records());
    for (int kind = 0; kind < paths.size(); kind++) {
      String path = paths.get(kind);
      List<String> names = census.namesOfKind().get(kind);
      writer.addRecord(
          path,
          categories.get(kind),
          hints,
          census.shapes().get(kind),
          memory(categories.get(kind)),
          records ->
              records.equals(path) || (names != null && CategoryMemory.leadsTo(records, names)));
    }
    return MappingReader.parse("the inferred mapping", writer.yaml());
  }
}
