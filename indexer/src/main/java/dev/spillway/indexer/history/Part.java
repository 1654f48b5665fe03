package dev.spillway.indexer.history;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import java.util.List;
import java.util.stream.Stream;

/**
 * One of the tables that a node has rows in, by the numbers that it has in {@code
 * spillway.history}.
 *
 * @param order the columns that tell a node's rows apart; none if it has one at most
 */
public record Part(int catid, int number, String table, List<String> order) {
  public static final Part NODE = new Part(0, 0, "spillway.node", List.of());
  public static final Part VERSIONS = new Part(0, 1, "spillway.version", List.of("number"));

  /** The table of a set or, with the empty string, the category's own. */
  public static Part of(Category category, String set) {
    return new Part(
        category.id(), category.partNumber(set), category.sqlTable(set), category.positions(set));
  }

  /** All of a category's. An outer one comes before those inside it. */
  public static List<Part> of(Category category) {
    return Stream.concat(
            Stream.of(""), category.regions().stream().filter(Region::isSet).map(Region::path))
        .map(set -> of(category, set))
        .toList();
  }

  public boolean hasManyRows() {
    return !order.isEmpty();
  }

  /** The column with the node's id. */
  public String idColumn() {
    return equals(NODE) ? "id" : "node_id";
  }

  /** SQL for whether a row of the history, called {@code h}, is about this part. */
  public String isOfRow() {
    return "h.catid = " + catid + " and h.part = " + number;
  }
}
