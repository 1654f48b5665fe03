package dev.spillway.indexer.export;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.OScript;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.json.Json;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One node on its way out; {@code links} join it to its group and document, if it has any. */
record Exported(
    long id,
    @Nullable String collection,
    @Nullable String key,
    @Nullable String name,
    Map<String, Object> attributes,
    Json.Raw extendedData,
    Map<String, @Nullable Object> links) {
  /** In the shape that {@code preview} has. */
  Map<String, @Nullable Object> toJson(Category category) {
    Map<String, @Nullable Object> json =
        Json.object(
            "id",
            id,
            "category",
            category.name(),
            "key",
            key,
            "name",
            name,
            "attributes",
            attributes,
            "extended_data",
            extendedData);
    json.putAll(links);
    return json;
  }

  /** The same as an Assoc, in the notation's own types. */
  String toOScript(Category category) {
    try {
      return OScript.valueToString(value(toJson(category)));
    } catch (IllegalArgumentException e) {
      throw Failure.input(
          "node "
              + id
              + " cannot be written in OScript notation: "
              + Failure.reason(e)
              + "\nExport it as jsonl.");
    }
  }

  private static Object value(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      Assoc assoc = new Assoc();
      map.forEach((key, item) -> assoc.put(key, value(item)));
      return assoc;
    } else if (value instanceof List<?> items) {
      return items.stream().map(Exported::value).toList();
    } else if (value instanceof Json.Raw || value instanceof BlobRef) {
      return Json.parse(Json.write(value));
    } else if (value instanceof Long number && number == number.intValue()) {
      return number.intValue();
    }
    return value == null ? Undefined.VALUE : value;
  }
}
