package dev.spillway.indexer.importer;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.ImporterField;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryChange;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.node.NodeEdit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * Makes the categories, attributes and sets that a control file names. Names match in any letter
 * case.
 */
final class Discovery {
  private final Handle handle;

  Discovery(Handle handle) {
    this.handle = handle;
  }

  /**
   * Adds the values of {@link ImporterField#CATEGORIES} to an edit, and makes their categories hold
   * them.
   */
  void addTo(NodeEdit edit, String json) {
    for (Map.Entry<String, Object> entry :
        TypedValues.entries(new Json.Raw(json), "categories").entrySet()) {
      String name = nameOf(entry.getKey());
      Optional<Category> stored = new RegionMap(handle).find(name);
      Map<String, Attribute> attributes = new LinkedHashMap<>();
      Map<String, Object> values = read(stored, "", entry.getValue(), attributes);
      CategoryChange.toHold(handle, "", name, List.copyOf(attributes.values()), Discovery::inSql);
      if (stored.isEmpty()) {
        handle.execute(
            "update spillway.category set path = ? where catname = ?", entry.getKey(), name);
      }
      edit.category(name, values);
    }
  }

  /** A category is called by the last part of its path, unless one at another path is. */
  private String nameOf(String path) {
    String last = path.substring(path.lastIndexOf(':') + 1).strip();
    Optional<String> known =
        handle
            .select(
                "select catname from spillway.category where lower(path) = lower(?) or (lower(catname) = lower(?) and (path is null or ? or strpos(path, ':') = 0)) order by path is null, catid",
                path,
                last,
                last.equals(path))
            .mapTo(String.class)
            .findFirst();
    return known.isPresent()
        ? known.get()
        : handle
                .select(
                    "select exists (select from spillway.category where lower(catname) = lower(?))",
                    last)
                .mapTo(boolean.class)
                .one()
            ? path
            : last;
  }

  /** Returns the values under their stored names, and notes the attributes that they need. */
  private static Map<String, Object> read(
      Optional<Category> category, String set, Object given, Map<String, Attribute> needed) {
    Map<String, Object> values = new LinkedHashMap<>();
    TypedValues.entries(given, "category")
        .forEach(
            (written, value) -> {
              Optional<Region> region =
                  category.stream()
                      .flatMap(found -> found.regionsIn(set).stream())
                      .filter(each -> each.attribute().equalsIgnoreCase(written))
                      .findFirst();
              String name =
                  region
                      .map(Region::attribute)
                      .or(
                          () ->
                              needed.keySet().stream()
                                  .filter(written::equalsIgnoreCase)
                                  .findFirst())
                      .orElse(written);
              List<?> items = value instanceof List<?> list ? list : List.of(value);
              if (items.get(0) instanceof Assoc) {
                Map<String, Attribute> members = new LinkedHashMap<>();
                values.put(
                    name, items.stream().map(row -> read(category, name, row, members)).toList());
                needed.put(name, Attribute.set(name, List.copyOf(members.values())));
                return;
              }
              // An attribute that a mapping has typed keeps its type, and a value that is not of it
              // is refused.
              AttributeType type =
                  region
                      .filter(each -> !each.isSet())
                      .map(each -> each.type().type())
                      .orElse(AttributeType.TEXT);
              boolean many =
                  items.size() > 1 || (needed.get(name) != null && needed.get(name).many());
              needed.put(name, Attribute.scalar(name, type, many));
              List<?> typed =
                  items.stream()
                      .map(
                          item ->
                              type == AttributeType.TEXT
                                  ? item
                                  : item.equals("") ? Undefined.VALUE : item)
                      .toList();
              values.put(name, typed.size() > 1 ? typed : typed.get(0));
            });
    return values;
  }

  /** "Contract Details" gives a table or a column that needs no quotes. */
  private static String inSql(String name) {
    return name.toLowerCase(Locale.ROOT)
        .replaceAll("[^\\p{L}\\p{M}\\p{N}_]+", "_")
        .replaceFirst("(?<=.)_$", "");
  }
}
