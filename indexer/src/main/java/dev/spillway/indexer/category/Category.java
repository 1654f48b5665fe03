package dev.spillway.indexer.category;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.Nesting;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.json.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A category as the database has it. */
public final class Category {
  /** The columns that join a group or record to what is around it. */
  public static final List<String> LINKS = List.of("parent_id", "document_id", "position");

  private final int id;
  private final String name;
  private final String schema;
  private final String table;
  private final Map<List<String>, Region> regions = new LinkedHashMap<>();
  private final Map<String, Region> sets = new HashMap<>();

  private Nesting.@Nullable Role role;

  Category(int id, String name, String schema, String table, Nesting.@Nullable Role role) {
    this.role = role;
    this.schema = schema;
    this.id = id;
    this.name = name;
    this.table = table;
  }

  public int id() {
    return id;
  }

  public String name() {
    return name;
  }

  /** The name of its table, without the schema. */
  public String table() {
    return table;
  }

  public String schema() {
    return schema;
  }

  /** Null unless a mapping with groups has filled it. */
  public Nesting.@Nullable Role role() {
    return role;
  }

  /** Whether its table has the {@link #LINKS}. */
  public boolean isInGroups() {
    return role == Nesting.Role.GROUP || role == Nesting.Role.RECORD;
  }

  /** Whether it can have rows with some role. What has become a group stays one. */
  public boolean plays(Nesting.@Nullable Role wanted) {
    return wanted == null
        || wanted == role
        || (wanted == Nesting.Role.RECORD && role == Nesting.Role.GROUP);
  }

  void take(Nesting.Role given) {
    role = given;
  }

  /** Its table, as SQL. */
  public String sqlTable() {
    return Identifiers.table(schema, table);
  }

  /** The table of a set or, with the empty string, its own. */
  public String sqlTable(String set) {
    return set.isEmpty() ? sqlTable() : requireNonNull(sets.get(set)).sqlTable();
  }

  /**
   * The id of a set. For the empty string it is 1, which in Content Server is the category's own.
   */
  @Internal
  public int partNumber(String set) {
    return set.isEmpty() ? 1 : requireNonNull(sets.get(set)).attributeId();
  }

  /** The sets from the outermost down to the one at a path; none for the empty string. */
  public List<Region> setsDownTo(String set) {
    List<Region> chain = new ArrayList<>();
    for (Region at = sets.get(set); at != null; at = sets.get(at.set())) {
      chain.add(0, at);
    }
    return chain;
  }

  /** A set, and then all sets inside it. */
  public List<Region> withInnerSets(Region set) {
    return regions.values().stream()
        .filter(region -> region.isSet() && setsDownTo(region.path()).contains(set))
        .toList();
  }

  /**
   * The columns that follow {@code node_id} in the key of a set's table; none for the empty string.
   */
  public List<String> positions(String set) {
    return set.isEmpty()
        ? List.of()
        : positionsInside(setsDownTo(set).get(setsDownTo(set).size() - 1).set());
  }

  /** Those of any set that is a member of this one. */
  List<String> positionsInside(String outer) {
    List<String> columns = new ArrayList<>();
    setsDownTo(outer)
        .forEach(
            set -> columns.add(Identifiers.fit(set.attribute() + "_position", columns::contains)));
    columns.add("position");
    return columns;
  }

  boolean hasSet(String path) {
    return sets.containsKey(path);
  }

  public List<Region> regions() {
    return List.copyOf(regions.values());
  }

  /** Finds an attribute of a set or, with the empty string, of the category itself. */
  public Optional<Region> region(String set, String attribute) {
    return Optional.ofNullable(regions.get(List.of(set, attribute)));
  }

  /** The members of a set or, with the empty string, the category's own attributes and its sets. */
  public List<Region> regionsIn(String set) {
    return regions.values().stream().filter(region -> region.set().equals(set)).toList();
  }

  public String regionName(Region region) {
    return "Attr_" + id + "_" + region.attributeId();
  }

  /**
   * The regions that hold values and go by a name that a user has given: an attribute's, a set's, a
   * member's with or without its set, or a region name.
   */
  public List<Region> named(String given) {
    for (BiPredicate<Region, String> naming :
        List.<BiPredicate<Region, String>>of(
            (region, name) ->
                name.equals(region.path())
                    || setsDownTo(region.set()).stream().map(Region::path).anyMatch(name::equals),
            (region, name) ->
                Stream.of(
                        region.path(),
                        region.set(),
                        region.attribute(),
                        regionName(region),
                        region.set().replace('/', '.') + "." + region.attribute(),
                        region.set() + "." + region.attribute())
                    .anyMatch(name::equalsIgnoreCase))) {
      List<Region> found =
          regions.values().stream()
              .filter(region -> !given.isEmpty() && !region.isSet() && naming.test(region, given))
              .toList();
      if (!found.isEmpty()) {
        return found;
      }
    }
    throw Failure.usage(
        "the category "
            + name
            + " has no attribute "
            + Phrases.quote(given)
            + "\n"
            + Suggestion.offer(given, regions.values().stream().map(Region::path).toList()));
  }

  /** Its rows of {@code catregionmap}; one without attributes has a row with only its name. */
  public List<Map<String, @Nullable Object>> toRegionMap() {
    return regions.isEmpty()
        ? List.of(
            Json.object("catid", id, "catname", name, "schema_name", schema, "table_name", table))
        : regions.values().stream()
            .map(
                region ->
                    Json.object(
                        "catid",
                        id,
                        "catname",
                        name,
                        "setname",
                        region.set().isEmpty() ? null : region.set(),
                        "attrid",
                        region.attributeId(),
                        "attrname",
                        region.attribute(),
                        "attrtype",
                        region.type().contentServerType(),
                        "regionname",
                        regionName(region),
                        "type",
                        region.type().type().label(),
                        "many",
                        region.type().many(),
                        "indexed",
                        region.indexed(),
                        "schema_name",
                        schema,
                        "table_name",
                        region.table(),
                        "column_name",
                        region.isSet() ? null : region.column()))
            .toList();
  }

  /** The tables of the category and its sets, as SQL. An outer one comes before those inside it. */
  public List<String> tables() {
    return Stream.concat(Stream.of(sqlTable()), regions.values().stream().map(Region::sqlTable))
        .distinct()
        .toList();
  }

  /** What planners need to know of it. */
  CategoryTypes types() {
    CategoryTypes all = new CategoryTypes(new LinkedHashMap<>(), new LinkedHashMap<>());
    regions.forEach(
        (key, region) -> {
          all.types().put(key, region.type().type());
          Optional.ofNullable(region.origin()).ifPresent(origin -> all.origins().put(key, origin));
        });
    return all;
  }

  /** Whether rows with these attributes can be stored without altering a table. */
  public boolean holds(List<Attribute> attributes) {
    return holds("", attributes);
  }

  /**
   * Some attributes, with the types that their columns have. To hold those adds columns, and widens
   * none.
   */
  public List<Attribute> withStoredTypes(List<Attribute> attributes) {
    return withStoredTypes("", attributes);
  }

  private List<Attribute> withStoredTypes(String set, List<Attribute> attributes) {
    return attributes.stream()
        .map(
            attribute ->
                region(set, attribute.name())
                    .filter(region -> !region.clashesWith(attribute))
                    .map(
                        region ->
                            attribute.withType(
                                region.type().type(),
                                region.type().many(),
                                withStoredTypes(region.path(), attribute.members())))
                    .orElse(attribute))
        .toList();
  }

  void put(Region region) {
    regions.put(List.of(region.set(), region.attribute()), region);
    if (region.isSet()) {
      sets.put(region.path(), region);
    }
  }

  private boolean holds(String set, List<Attribute> attributes) {
    return attributes.stream()
        .allMatch(
            attribute ->
                region(set, attribute.name())
                    .filter(region -> holds(region, attribute))
                    .isPresent());
  }

  private boolean holds(Region region, Attribute attribute) {
    if (region.clashesWith(attribute)
        || (attribute.indexed() && !region.indexed())
        || !region.knows(attribute.origin())) {
      return false;
    } else if (region.isSet()) {
      return holds(region.path(), attribute.members());
    }
    return region.type().widenedBy(ColumnType.of(attribute)).equals(region.type());
  }
}
