package dev.spillway.indexer.node;

import dev.spillway.common.row.Property;
import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.stamp.Fields;
import dev.spillway.indexer.tree.Node;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Finds the fields that an edit sets, and that the jobs submitted before it must so leave alone.
 */
final class EditedFields {
  private EditedFields() {}

  /** Takes the node as it is before the edit, and the JSON of its ExtendedData after it. */
  static Set<String> of(Handle handle, NodeEdit edit, Node node, String extendedData) {
    Set<String> fields = new HashSet<>();
    edit.columns
        .keySet()
        .forEach(
            column ->
                fields.add(column.equals("original_id") ? Fields.of(Property.ORIGINAL) : column));
    if (edit.upload != null) {
      fields.add(Fields.of(Property.VERSIONS));
    }
    edit.categories.forEach(
        (category, values) -> {
          fields.add(Fields.attribute(category, ""));
          values.keySet().forEach(attribute -> fields.add(Fields.attribute(category, attribute)));
        });
    for (String category : edit.removedCategories) {
      fields.add(Fields.category(category));
      new RegionMap(handle)
          .require(category)
          .regionsIn("")
          .forEach(region -> fields.add(Fields.attribute(category, region.attribute())));
    }
    if (!extendedData.equals(node.extendedDataJson())
        && Json.parse(extendedData) instanceof Assoc after) {
      Assoc before = node.extendedData();
      Stream.concat(before.keys().stream(), after.keys().stream())
          .filter(
              key ->
                  before.isKey(key) != after.isKey(key) || !before.get(key).equals(after.get(key)))
          .forEach(key -> fields.add(Fields.entry((String) key)));
      after.keys().stream()
          .filter(key -> !before.isKey(key))
          .forEach(key -> fields.add(Fields.addedEntry((String) key)));
    }
    edit.patch.keySet().forEach(key -> fields.add(Fields.entry(key)));
    return fields;
  }
}
