package dev.spillway.indexer.change;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.json.Json;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a job has done to one node. A value is as {@link dev.spillway.indexer.node.Nodes} gives it,
 * and {@link Undefined} where there is none.
 *
 * @param category null if the node has none
 * @param attributes those of that category, a set as a list of its rows. An inner set goes by its
 *     path, such as {@code parts/taxes}, and an attribute of another category has the name of that
 *     before it.
 * @param properties {@code name}, {@code parent_id}, {@code subtype}, {@code description}, {@code
 *     url}, {@code original_id}, {@code extended_data} and {@code versions}
 * @param changedSince whether the job created the node, and some of its values may be those of a
 *     later change that kept no history
 */
public record Change(
    Kind kind,
    long node,
    @Nullable String category,
    @Nullable String key,
    Map<String, Difference> attributes,
    Map<String, Difference> properties,
    boolean changedSince) {
  /** What can be done to a node. */
  public enum Kind {
    UPDATED,
    DELETED,
    CREATED;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** A value before the job, and after it. */
  public record Difference(Object before, Object after) {
    /**
     * Both as JSON of about so many characters, from shortly before the first place in which they
     * differ.
     */
    @Internal
    public List<String> excerpts(int width) {
      int[] one = Json.write(before).codePoints().toArray();
      int[] other = Json.write(after).codePoints().toArray();
      int start =
          Math.max(one.length, other.length) <= width
              ? 0
              : Math.max(0, Arrays.mismatch(one, other) - width / 3);
      return Stream.of(one, other)
          .map(
              text ->
                  (start > 0 ? "…" : "")
                      + new String(text, start, Math.min(width, text.length - start))
                      + (text.length - start > width ? "…" : ""))
          .toList();
    }
  }

  /** As in {@code shop.product "A-1"}, or {@code shop.line, node 2007} if it has no key. */
  public String title() {
    return key != null
        ? requireNonNullElse(category, "node") + " " + Phrases.quote(key)
        : (category == null ? "" : category + ", ") + "node " + node;
  }

  /** The attributes, and then the properties with their names in brackets. */
  public Map<String, Difference> values() {
    Map<String, Difference> all = new LinkedHashMap<>(attributes);
    properties.forEach((name, value) -> all.put("(" + name + ")", value));
    return all;
  }

  /** As {@code jobs changes --json} prints it. Only a node that has no key goes by its id. */
  public Map<String, @Nullable Object> toJson() {
    Map<String, @Nullable Object> json =
        Json.object("change", kind.label(), "category", category, "key", key);
    if (key == null) {
      json.put("node", node);
    }
    json.put("attributes", toJson(attributes));
    if (!properties.isEmpty()) {
      json.put("properties", toJson(properties));
    }
    if (changedSince) {
      json.put("changed_since", true);
    }
    return json;
  }

  private static Map<String, Object> toJson(Map<String, Difference> values) {
    Map<String, Object> json = new LinkedHashMap<>();
    values.forEach(
        (name, value) -> json.put(name, Json.object("old", value.before(), "new", value.after())));
    return json;
  }
}
