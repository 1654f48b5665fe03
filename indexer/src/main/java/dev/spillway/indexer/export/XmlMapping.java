package dev.spillway.indexer.export;

import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.json.Json;

/** Writes the mapping that reads what {@link XmlExport} writes. */
final class XmlMapping {
  private XmlMapping() {}

  static String of(Category category, boolean keyed) {
    String name = category.name().matches("[\\p{L}\\p{N}_]+") ? category.name() : category.table();
    return "records:\n  - path: "
        + Json.write("/export/" + XmlExport.name(category.name()))
        + "\n    category: "
        + Json.write(name)
        + "\n"
        + (keyed ? "    key: \"@key\"\n" : "")
        + "    name: \"@name\"\n    extended_data_json: "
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
            .append(attributes(category, region.attribute(), indent + "    "));
      } else {
        yaml.append(" {path: ")
            .append(path)
            .append(", type: ")
            .append(type.label())
            .append(region.type().many() ? ", many: true" : "")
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
