package dev.spillway.ingest.feed;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.feed.FeedChange;
import dev.spillway.common.feed.FeedTable;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.Findings;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.census.Census;
import dev.spillway.ingest.infer.Declarations;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingText;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.xml.option.Repair;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A feed as a planner knows it. What it becomes depends only on what it remembers, a census and the
 * user's wishes.
 */
public final class FeedInference {
  /**
   * What a user has said about a feed.
   *
   * @param schema decides types and what repeats, before any that the source has inline
   */
  public record Wishes(
      List<String> key,
      List<String> records,
      Set<Repair> repairs,
      @Nullable Declarations schema,
      boolean frozen) {}

  /**
   * A feed that has taken in a census.
   *
   * @param change no bytes if it was already so
   * @param findings what the job should say
   * @param elements how many the census has counted for each table
   */
  public record Grown(
      FeedVersion version,
      Bytes memory,
      Mapping mapping,
      Bytes change,
      Findings findings,
      Map<FeedTable.Address, Long> elements) {}

  private final String name;
  private final Bytes memory;
  private final Model known;

  /** Takes no bytes for a feed that does not exist yet. */
  public FeedInference(String name, Bytes memory) {
    this.name = name;
    this.memory = memory;
    this.known = new Model(memory);
  }

  /** The local name of its sources' root element; empty if it is new. */
  public String root() {
    return known.root();
  }

  public Set<Repair> repairs() {
    return known.repairs;
  }

  /** The local names down to the parent of each kind of record. */
  public List<List<String>> groups() {
    return known.tables().stream()
        .filter(table -> table.level == Part.Level.RECORD)
        .map(
            record ->
                requireNonNull(record.parent).below(null).stream()
                    .map(part -> part.test.localName())
                    .toList())
        .toList();
  }

  public Mapping mapping(ParsedMappings mappings) {
    return read(known, mappings);
  }

  /** Fails if the wishes do not go with what it remembers. */
  public Grown grow(Census census, Wishes wishes, ParsedMappings mappings) {
    Model model = new Model(memory);
    Map<Integer, Part> before = memory.length() == 0 ? Map.of() : known.byId();
    boolean newKey = takeKey(model, wishes.key());
    model.repairs.addAll(wishes.repairs());
    model.dialect = memory.length() == 0 ? census.dialect() : model.dialect;
    Growth growth =
        new Growth(
            model,
            census,
            wishes.schema() != null ? wishes.schema() : census.inlineSchema().orElse(null));
    new Levels(model)
        .assign(wishes.records().stream().map(FeedInference::recordPath).toList(), newKey);
    long leftOut = new Room(model, before.keySet()).make();
    new Naming(model, before).run();
    Bytes grown = model.toBytes();
    Mapping mapping = read(model, mappings);
    Bytes change = Bytes.EMPTY;
    if (!grown.equals(memory)) {
      Difference difference = new Difference(name, model, before);
      change =
          new FeedChange(
                  FeedVersion.idOf(memory),
                  grown,
                  mapping.text(),
                  mapping.kinds(),
                  difference.tables(),
                  difference.notes(),
                  wishes.frozen())
              .toBytes();
    }
    return new Grown(
        new FeedVersion(name, FeedVersion.idOf(grown)),
        grown,
        mapping,
        change,
        findings(model, leftOut, growth.hasLeftDeepOnes()),
        model.tables().stream()
            .collect(
                Collectors.toMap(
                    table -> Difference.address(name, table),
                    table -> (table.parent == null ? table.children.get(0) : table).count(),
                    Long::sum)));
  }

  /** Says whether the key is new to the feed. */
  private boolean takeKey(Model model, List<String> key) {
    List<String> remembered = model.key;
    if (key.isEmpty() || key.equals(remembered)) {
      return false;
    }
    model.key = key;
    List<Part> keyed = model.tables().stream().filter(table -> !table.key.isEmpty()).toList();
    if (keyed.isEmpty()) {
      return true;
    } else if (keyed.stream()
        .anyMatch(
            record ->
                !new Keys(model)
                    .in(record).stream().map(part -> part.id).toList().equals(record.key))) {
      throw Failure.input(
          "the feed "
              + name
              + " has the key "
              + String.join(" and ", remembered)
              + ", which cannot change\nLeave the key out, or load into another feed.");
    }
    model.key = remembered;
    return false;
  }

  private Mapping read(Model model, ParsedMappings mappings) {
    return mappings.read(
        "the mapping of the feed " + name, new MappingText(FeedYaml.of(name, model), Bytes.EMPTY));
  }

  private static Findings findings(Model model, long leftOut, boolean tooDeep) {
    Map<String, Long> tally = new TreeMap<>();
    if (leftOut > 0) {
      tally.put(
          Findings.WARNING
              + "the values at "
              + Phrases.count(leftOut, "rarer path")
              + " stay in ExtendedData: a row must fit one of PostgreSQL's pages, and a feed has at most "
              + Room.MOST_TABLES
              + " tables and "
              + Phrases.number(Room.MOST_COLUMNS)
              + " columns",
          1L);
    }
    if (tooDeep) {
      tally.put(
          Findings.WARNING
              + "some elements are nested too deeply for a table, and stay in ExtendedData",
          1L);
    }
    if (model.key.isEmpty()) {
      model.tables().stream()
          .filter(table -> table.level == Part.Level.RECORD)
          .max(Comparator.comparingLong(Part::weight))
          .flatMap(new Keys(model)::suggestion)
          .ifPresent(path -> tally.put(Findings.KEY + path, 1L));
    }
    return new Findings(null, tally);
  }

  private static RecordPath recordPath(String text) {
    try {
      return RecordPath.parse(text, Map.of());
    } catch (BadPath e) {
      throw Failure.usage(Failure.reason(e));
    }
  }
}
