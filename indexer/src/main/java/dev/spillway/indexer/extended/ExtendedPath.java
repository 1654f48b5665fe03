package dev.spillway.indexer.extended;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.json.Json;
import java.util.stream.Stream;

/**
 * A place in ExtendedData, such as {@code origin/@country}. It stands for all values at and below
 * it, in each item of any list on the way. A step {@code *} is any key.
 *
 * @param text with no slash at either end; empty for all of ExtendedData
 */
public record ExtendedPath(String text) {
  public static final ExtendedPath ALL = new ExtendedPath("");

  public ExtendedPath {
    text = text.replaceAll("^/+|/+$", "");
    if (text.contains("//") || text.contains("\0")) {
      throw Failure.usage(
          Phrases.quote(text)
              + " is no path in ExtendedData\nWrite its keys with a slash between them, as in origin/@country.");
    }
  }

  public boolean isAll() {
    return text.isEmpty();
  }

  /** Whether each value of another is one of its own. */
  boolean covers(ExtendedPath other) {
    return isAll() || (other.text + "/").startsWith(text + "/");
  }

  /** As an SQL constant, which finds those values and whatever holds them. */
  public String sql() {
    String steps =
        isAll()
            ? ""
            : Stream.of(text.split("/", -1))
                .map(step -> "." + (step.equals("*") ? step : Json.write(step)))
                .collect(joining());
    return Identifiers.literal("$" + steps + ".**") + "::jsonpath";
  }

  /** SQL for those values of a row called {@code n}, as an index has them. */
  String indexed() {
    return "spillway.leaves(n.extended_data, " + sql() + ")";
  }

  /** As hits and messages name it. */
  public String label() {
    return "extended_data" + (isAll() ? "" : "/" + text);
  }
}
