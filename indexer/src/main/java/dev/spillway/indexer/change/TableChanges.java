package dev.spillway.indexer.change;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.Json;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How many nodes of one table a job has changed.
 *
 * @param table as SQL
 * @param columns for each attribute, in how many of the updated nodes it differs; the commonest
 *     first. A property of the node itself is in brackets.
 */
public record TableChanges(
    String table, long created, long updated, long deleted, Map<String, Long> columns) {
  /** As in "2 created, 5 updated". */
  public String describe() {
    return Stream.of(
            Map.entry("created", created),
            Map.entry("updated", updated),
            Map.entry("deleted", deleted))
        .filter(count -> count.getValue() > 0)
        .map(count -> Phrases.number(count.getValue()) + " " + count.getKey())
        .collect(joining(", "));
  }

  /** As in "price in 400, name in 3", for so many at most. */
  public String describeColumns(int most) {
    return columns.entrySet().stream()
            .limit(most)
            .map(
                column ->
                    Phrases.oneLine(column.getKey()) + " in " + Phrases.number(column.getValue()))
            .collect(joining(", "))
        + (columns.size() > most ? " and more" : "");
  }

  public Map<String, @Nullable Object> toJson() {
    return Json.object(
        "table", table, "created", created, "updated", updated, "deleted", deleted, "columns",
        columns);
  }
}
