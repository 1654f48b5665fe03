package dev.spillway.indexer.stamp;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Assoc;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * A node's ExtendedData, taken apart into the entries that each of its categories gave. Where two
 * give one key, the node shows the newer, and the other is kept until it shows again.
 *
 * <p>For a node with one giver nothing is stored. For several, {@code {field set: {key: value}}}
 * is, with null for a value that the node shows.
 */
final class Shares {
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(Integer.MAX_VALUE)
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final Map<String, String> shown;

  /** The JSON of each entry, by key, by giver; the oldest giver first. */
  private final Map<Long, Map<String, String>> shares = new LinkedHashMap<>();

  /** A giver of which nothing is kept was the only one, and gave all that was not added by hand. */
  Shares(String stored, List<Long> givers, Assoc kept, Predicate<String> addedByHand) {
    this.shown = entries(stored);
    for (long giver : givers) {
      Map<String, String> share = new HashMap<>();
      if (kept.get(String.valueOf(giver)) instanceof Assoc keys) {
        keys.asMap()
            .forEach(
                (key, value) ->
                    share.compute(
                        (String) key,
                        (name, none) -> value instanceof String hidden ? hidden : shown.get(name)));
      } else {
        share.putAll(shown);
        share.keySet().removeIf(addedByHand);
      }
      shares.put(giver, share);
    }
  }

  void replace(long giver, String given) {
    shares.replace(giver, entries(given));
  }

  /** Whether a giver has a key, or no other has. */
  boolean isFreeFor(long giver, String key) {
    return shares.getOrDefault(giver, Map.of()).containsKey(key)
        || shares.values().stream().noneMatch(share -> share.containsKey(key));
  }

  /**
   * Returns the node's ExtendedData.
   *
   * @param edited whether an entry stays as the node shows it, or absent
   * @param hidden hears of each key that two givers have with different values
   */
  String merge(Predicate<String> edited, Consumer<String> hidden) {
    Map<String, Json.Raw> merged = new HashMap<>();
    shares
        .values()
        .forEach(
            share ->
                share.forEach(
                    (key, value) -> {
                      Json.Raw older = merged.put(key, new Json.Raw(value));
                      if (older != null && !isSame(older.text(), value)) {
                        hidden.accept(key);
                      }
                    }));
    merged.keySet().removeIf(edited);
    shown.forEach(
        (key, value) -> {
          if (edited.test(key)) {
            merged.put(key, new Json.Raw(value));
          }
        });
    return Json.write(merged);
  }

  /** What to store beside the ExtendedData that {@link #merge} gives. */
  Assoc toKeep() {
    Assoc kept = new Assoc();
    if (shares.size() > 1) {
      Map<String, Long> newest = new HashMap<>();
      shares.forEach((giver, share) -> share.keySet().forEach(key -> newest.put(key, giver)));
      shares.forEach(
          (giver, share) -> {
            Assoc keys = new Assoc();
            share.forEach(
                (key, value) ->
                    keys.put(key, giver.equals(newest.get(key)) ? Undefined.VALUE : value));
            kept.put(String.valueOf(giver), keys);
          });
    }
    return kept;
  }

  /** PostgreSQL spaces and orders the keys of an object in its own way. */
  private static boolean isSame(String one, String other) {
    try {
      return one.equals(other) || Json.parse(one).equals(Json.parse(other));
    } catch (Failure repeatsAKey) {
      return false;
    }
  }

  /** The entries of an object, each as it is written. */
  private static Map<String, String> entries(String json) {
    Map<String, String> entries = new HashMap<>();
    try (JsonParser in = JSON.createParser(json.toCharArray())) {
      if (in.nextToken() == JsonToken.START_OBJECT) {
        for (String key; (key = in.nextFieldName()) != null; ) {
          in.nextToken();
          int start = (int) in.currentTokenLocation().getCharOffset();
          in.skipChildren().finishToken();
          int end =
              in.currentToken().isStructEnd() || in.currentToken() == JsonToken.VALUE_STRING
                  ? (int) in.currentLocation().getCharOffset()
                  : start + in.getTextLength();
          entries.put(key, json.substring(start, end));
        }
      }
      return entries;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
