package dev.spillway.indexer.node;

import dev.spillway.common.value.Assoc;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.subtype.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Describes a property of a node, or a parameter of an action.
 *
 * @param name its key in JSON
 * @param type an attribute type, or {@code node} for a node's id, or {@code upload} for content to
 *     send
 * @param choices all that it may be; empty for anything
 * @param members those of a set
 * @param value what it is now, or by default
 */
public record Parameter(
    String name,
    String label,
    String type,
    boolean required,
    boolean many,
    List<String> choices,
    List<Parameter> members,
    @Nullable Object value) {
  static Parameter of(String name, String label, String type, @Nullable Object value) {
    return new Parameter(name, label, type, false, false, List.of(), List.of(), value);
  }

  /** The attributes of a category or of one of its sets. */
  static List<Parameter> of(Category category, String set, Map<String, Object> values) {
    return category.regionsIn(set).stream()
        .map(
            region ->
                new Parameter(
                    region.attribute(),
                    region.attribute(),
                    region.type().type().label(),
                    false,
                    region.type().many(),
                    List.of(),
                    region.isSet() ? of(category, region.path(), Map.of()) : List.of(),
                    values.get(region.attribute())))
        .toList();
  }

  /** Takes the values that the fields have now. */
  static List<Parameter> of(List<Field> fields, Assoc values) {
    return fields.stream()
        .map(
            field ->
                new Parameter(
                    field.name(),
                    field.label(),
                    field.type().name().toLowerCase(Locale.ROOT),
                    field.isRequired(),
                    false,
                    field.choices(),
                    List.of(),
                    values.isKey(field.name()) ? values.get(field.name()) : null))
        .toList();
  }

  Parameter needed() {
    return new Parameter(name, label, type, true, many, choices, members, value);
  }

  Parameter oneOf(List<String> allowed) {
    return new Parameter(name, label, type, required, many, allowed, members, value);
  }

  Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json =
        Json.object(
            "name",
            name,
            "label",
            label,
            "type",
            type,
            "required",
            required,
            "many",
            many,
            "value",
            value);
    if (!choices.isEmpty()) {
      json.put("choices", choices);
    }
    if (!members.isEmpty()) {
      json.put("members", members.stream().map(Parameter::toJson).toList());
    }
    return json;
  }
}
