package dev.spillway.indexer.category;

import dev.spillway.common.row.Attribute;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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

  /** Whether rows with these attributes can be stored without altering a table. */
  public boolean holds(List<Attribute> attributes) {
    return holds("", attributes);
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
    if (region.clashesWith(attribute)) {
      return false;
    } else if (region.isSet()) {
      return holds(attribute.name(), attribute.members());
    }
    return region.type().widenedBy(ColumnType.of(attribute)).equals(region.type());
  }
}
