package dev.spillway.indexer.export;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.json.Json;
import java.util.List;

/** Writes the mapping that reads what {@link XmlExport} writes. */
final class XmlMapping {
  private XmlMapping() {}

  /**
   * Writes an entry for each collection.
   *
   * @param collections those of the nodes that have keys, and the empty string if some have none
   */
  static String of(Category category, List<String> collections) {
    return (collections.isEmpty() ? List.of(category.name()) : collections)
        .stream()
            .map(collection -> entry(category, collection, collections.size() > 1))
            .collect(
                joining(
                    "",
                    (isInOwnSchema(category)
                            ? "schema: " + Json.write(category.schema()) + "\n"
                            : "")
                        + "records:\n",
                    ""));
  }

  private static boolean isInOwnSchema(Category category) {
    return !category.schema().equals(Identifiers.CATEGORIES);
  }

  private static String entry(Category category, String collection, boolean oneOfSeveral) {
    String name =
        isInOwnSchema(category)
            ? category.name().substring(category.schema().length() + 1)
            : category.name().matches("[\\p{L}\\p{N}_]+") ? category.name() : category.table();
    String where =
        collection.isEmpty()
            ? "not(@key)"
            : collection.equals(category.name())
                ? "@key and not(@collection)"
                : "@collection = '" + collection.replace("'", "''") + "'";
    return "  - path: "
        + Json.write("/export/" + XmlExport.name(category.name()))
        + (oneOfSeveral ? "\n    where: " + Json.write(where) : "")
        + "\n    category: "
        + Json.write(name)
        + (collection.isEmpty()
                || collection.equals(isInOwnSchema(category) ? category.name() : name)
            ? ""
            : "\n    collection: " + Json.write(collection))
        + (collection.isEmpty() ? "" : "\n    key: \"@key\"")
        + "\n    name: \"@name\"\n    extended_data_json: "
        + XmlExport.EXTENDED_DATA
        + "\n"
        + attributes(category, "", "    ");
  }

  private static String attributes(Category category, String set, String indent) {
    StringBuilder yaml =
        new StringBuilder(
            indent + "attributes:" + (category.regionsIn(set).isEmpty() ? " {}\n" : "\n"));
    for (Region region : category.regionsIn(set)) {
      AttributeType type = region.type().type();
      String path =
          Json.write(XmlExport.name(region.attribute()) + (type == AttributeType.XML ? "/*" : ""));
      yaml.append(indent).append("  ").append(Json.write(region.attribute())).append(':');
      if (region.isSet()) {
        yaml.append('\n')
            .append(indent)
            .append("    each: ")
            .append(path)
            .append('\n')
            .append(attributes(category, region.path(), indent + "    "));
      } else {
        yaml.append(" {path: ")
            .append(path)
            .append(", type: ")
            .append(type.label())
            .append(region.type().many() ? ", many: true, keep_nil: true" : "")
            .append(
                type == AttributeType.TEXT
                    ? ", trim: false"
                    : type == AttributeType.FILE ? ", encoding: base64" : "")
            .append(region.indexed() ? ", index: true" : "")
            .append("}\n");
      }
    }
    return yaml.toString();
  }
}
