package dev.spillway.indexer.category;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.Attribute;
import dev.spillway.indexer.json.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A category as the database has it. */
public final class Category {
  private final int id;
  private final String name;
  private final String table;
  private final Map<List<String>, Region> regions = new LinkedHashMap<>();

  Category(int id, String name, String table, List<Region> regions) {
    this.id = id;
    this.name = name;
    this.table = table;
    regions.forEach(this::put);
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
            (region, name) -> name.equals(region.path()) || name.equals(region.set()),
            (region, name) ->
                Stream.of(
                        region.path(),
                        region.set(),
                        region.attribute(),
                        regionName(region),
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
        ? List.of(Json.object("catid", id, "catname", name, "table_name", table))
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
                        "table_name",
                        region.table(),
                        "column_name",
                        region.isSet() ? null : region.column()))
            .toList();
  }

  /** The tables of the category and its sets, without the schema. */
  public List<String> tables() {
    return Stream.concat(Stream.of(table), regions.values().stream().map(Region::table))
        .distinct()
        .toList();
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
                            new Attribute(
                                attribute.name(),
                                region.type().type(),
                                region.type().many(),
                                withStoredTypes(attribute.name(), attribute.members()),
                                attribute.indexed()))
                    .orElse(attribute))
        .toList();
  }

  void put(Region region) {
    regions.put(List.of(region.set(), region.attribute()), region);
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
    if (region.clashesWith(attribute) || (attribute.indexed() && !region.indexed())) {
      return false;
    } else if (region.isSet()) {
      return holds(attribute.name(), attribute.members());
    }
    return region.type().widenedBy(ColumnType.of(attribute)).equals(region.type());
  }
}
