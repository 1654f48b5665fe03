package dev.spillway.indexer.node;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.category.Entered;
import dev.spillway.indexer.category.TypedValues;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.subtype.Names;
import dev.spillway.indexer.tree.Subtypes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What a create or an update sets. All that it does not name stays as it is. */
public final class NodeEdit {

  /** Texts, by the column of {@code spillway.node}. */
  final Map<String, @Nullable String> columns = new LinkedHashMap<>();

  final Map<String, Map<String, ?>> categories = new TreeMap<>();
  final Set<String> removedCategories = new TreeSet<>();
  final Map<String, Object> patch = new LinkedHashMap<>();

  /** Those keys of the patch that the node's subtype must have as fields. */
  final Set<String> fields = new TreeSet<>();

  @Nullable String extendedData;
  @Nullable Upload upload;
  @Nullable String revision;

  /**
   * Reads the parameters that {@link NodeInfo} describes, as values or as they were {@link
   * Entered}.
   */
  public static NodeEdit of(Map<String, ?> parameters) {
    NodeEdit edit = new NodeEdit();
    parameters.forEach(
        (name, value) -> {
          switch (name) {
            case "name", "description", "url" -> edit.column(name, AttributeType.TEXT, value);
            case "original_id" -> edit.column(name, AttributeType.INTEGER, value);
            case "created", "modified" -> edit.column(name, AttributeType.TIMESTAMP, value);
            case "extended_data" ->
                edit.extendedData(
                    TypedValues.structured(value, name) instanceof Undefined
                        ? new Assoc()
                        : Assoc.of(TypedValues.entries(value, name)));
            case "extended_data_patch" ->
                TypedValues.entries(value, name).forEach(edit::extendedData);
            case "categories" ->
                TypedValues.entries(value, name)
                    .forEach(
                        (category, values) -> {
                          if (values instanceof Undefined) {
                            edit.withoutCategory(category);
                          } else {
                            edit.category(category, TypedValues.entries(values, category));
                          }
                        });
            case "revision" -> edit.revision = TypedValues.text(AttributeType.TEXT, value, name);
            default -> edit.field(requireField(name), value);
          }
        });
    return edit;
  }

  /** Which subtype the node has is not known yet, so any plug-in's field will do. */
  private static String requireField(String name) {
    List<String> known = new ArrayList<>(Names.EDIT_PARAMETERS);
    Subtypes.added().forEach(type -> type.fields().forEach(field -> known.add(field.name())));
    if (!known.contains(name)) {
      throw Failure.usage(
          "there is no parameter " + Phrases.quote(name) + "\n" + Suggestion.offer(name, known));
    }
    return name;
  }

  /** Sets a field of a plug-in's subtype; null or Undefined removes its value. */
  public NodeEdit field(String name, @Nullable Object value) {
    fields.add(name);
    return extendedData(name, value instanceof Entered entered ? entered.text() : value);
  }

  public NodeEdit name(String name) {
    return column("name", AttributeType.TEXT, name);
  }

  public NodeEdit description(@Nullable String description) {
    return column("description", AttributeType.TEXT, description);
  }

  public NodeEdit url(String url) {
    return column("url", AttributeType.TEXT, url);
  }

  /** What a shortcut points to. */
  public NodeEdit original(long id) {
    return column("original_id", AttributeType.INTEGER, id);
  }

  public NodeEdit created(Instant time) {
    return column("created", AttributeType.TIMESTAMP, time);
  }

  /** Without this, a node that changes is modified now. */
  public NodeEdit modified(Instant time) {
    return column("modified", AttributeType.TIMESTAMP, time);
  }

  /** Replaces all of ExtendedData. */
  public NodeEdit extendedData(Assoc all) {
    extendedData = TypedValues.text(AttributeType.JSON, all, "extended_data");
    return this;
  }

  /** Sets one key of ExtendedData; null or Undefined removes it. */
  public NodeEdit extendedData(String key, @Nullable Object value) {
    patch.put(key, value == null ? Undefined.VALUE : value);
    return this;
  }

  /**
   * Gives the node a category if it lacks it, and sets some of its attributes. A set is replaced
   * whole.
   */
  public NodeEdit category(String name, Map<String, ?> values) {
    categories.put(name, values);
    return this;
  }

  public NodeEdit withoutCategory(String name) {
    removedCategories.add(name);
    return this;
  }

  /** Adds a version to a document. */
  public NodeEdit version(Upload content) {
    upload = content;
    return this;
  }

  /** Makes an update fail if the node is no longer at this {@link NodeDetails#revision}. */
  public NodeEdit ifRevision(String expected) {
    revision = expected;
    return this;
  }

  /** The JSON of what ExtendedData becomes. */
  String extendedDataAfter(String stored) {
    String json = extendedData == null ? stored : extendedData;
    if (patch.isEmpty()) {
      return json;
    }
    Map<String, Object> entries = TypedValues.entries(new Json.Raw(json), "extended_data");
    patch.forEach(
        (key, value) ->
            entries.compute(key, (unused, old) -> value instanceof Undefined ? null : value));
    return requireNonNull(TypedValues.text(AttributeType.JSON, entries, "extended_data"));
  }

  private NodeEdit column(String name, AttributeType type, @Nullable Object value) {
    String text = TypedValues.text(type, value, name);
    if (text == null && type == AttributeType.TIMESTAMP) {
      return this;
    }
    columns.put(name, text == null || text.isBlank() ? null : text);
    return this;
  }
}
