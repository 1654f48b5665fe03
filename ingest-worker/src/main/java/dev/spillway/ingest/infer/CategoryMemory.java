package dev.spillway.ingest.infer;

import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Origin;
import dev.spillway.ingest.mapping.path.BadPath;
import dev.spillway.ingest.mapping.path.RecordPath;
import dev.spillway.xml.event.ElementName;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * How a category was inferred so far: which elements were its records, and which path has filled
 * each attribute.
 */
final class CategoryMemory {
  /** An attribute that inference has made. */
  record Known(String name, String path, boolean isSet, List<String> records) {}

  private final Map<List<String>, AttributeType> types;
  private final Map<List<String>, Origin> origins;

  CategoryMemory(CategoryTypes stored) {
    this.types = new LinkedHashMap<>(stored.types());
    this.origins = new LinkedHashMap<>(stored.origins());
  }

  /** Whether a record path leads to the element with these local names, from the root down. */
  static boolean leadsTo(String records, List<String> names) {
    try {
      RecordPath path = RecordPath.parse(records, Map.of());
      return path.matches(depth -> new ElementName("", "", names.get(depth)), names.size() - 1);
    } catch (BadPath ofALaterRelease) {
      return false;
    }
  }

  /** The paths of its records. */
  Set<String> records() {
    return origins.values().stream()
        .flatMap(origin -> origin.records().stream())
        .collect(Collectors.toSet());
  }

  /** The members of a set or, with the empty string, the category's own attributes. */
  List<Known> in(String set) {
    return origins.entrySet().stream()
        .filter(entry -> entry.getKey().get(0).equals(set))
        .map(
            entry ->
                new Known(
                    entry.getKey().get(1),
                    entry.getValue().path(),
                    types.get(entry.getKey()) == AttributeType.SET,
                    entry.getValue().records()))
        .toList();
  }

  Optional<AttributeType> type(String set, String name) {
    return Optional.ofNullable(types.get(List.of(set, name)));
  }

  long count(String set) {
    return types.keySet().stream().filter(key -> key.get(0).equals(set)).count();
  }

  /**
   * Whether a new path may take a name. It may take a column that a mapping has made, whose path is
   * not known.
   */
  boolean isFree(String set, String name, boolean forSet) {
    return !origins.containsKey(List.of(set, name))
        && type(set, name).map(type -> (type == AttributeType.SET) == forSet).orElse(true);
  }

  /** Notes an attribute of the mapping that is being written, for its further entries. */
  void add(String set, String name, String path, AttributeType type) {
    types.putIfAbsent(List.of(set, name), type);
    origins.putIfAbsent(List.of(set, name), new Origin(path, List.of()));
  }
}
