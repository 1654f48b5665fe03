package dev.spillway.indexer.feed;

import static java.util.stream.Collectors.joining;

import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Page;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the rows of a feed's tables, a page at a time. */
public final class FeedRows {
  /**
   * Some rows, with each value as text.
   *
   * @param links the last columns, which join the table to others
   */
  public record Found(
      List<String> columns, List<String> links, Page<Map<String, @Nullable String>> rows) {}

  private static final int LONGEST_VALUE = 400;

  private final Database database;

  public FeedRows(Database database) {
    this.database = database;
  }

  /** Takes the values that some of the table's links must have. It passes over any other name. */
  public Found of(Feed.Table table, Map<String, Long> filter, Page.Wanted page) {
    return database.read(
        handle -> {
          Category category = new RegionMap(handle).require(table.category());
          String set =
              category.regions().stream()
                  .filter(region -> region.isSet() && region.sqlTable().equals(table.name()))
                  .map(Region::path)
                  .findFirst()
                  .orElse("");
          List<String> key =
              Stream.concat(Stream.of("node_id"), category.positions(set).stream()).toList();
          List<String> links =
              set.isEmpty() && category.isInGroups()
                  ? Stream.concat(key.stream(), Category.LINKS.stream()).toList()
                  : key;
          List<String> columns =
              Stream.concat(
                      category.regionsIn(set).stream()
                          .filter(region -> !region.isSet())
                          .map(Region::column),
                      links.stream())
                  .toList();
          String conditions =
              links.stream()
                  .filter(filter::containsKey)
                  .map(link -> " and " + Identifiers.quote(link) + " = " + filter.get(link))
                  .collect(joining());
          String from = " from " + category.sqlTable(set) + " t where true" + conditions;
          List<Map<String, @Nullable String>> rows =
              handle
                  .select(
                      columns.stream()
                              .map(
                                  column ->
                                      "left("
                                          + Identifiers.quote(column)
                                          + "::text, "
                                          + LONGEST_VALUE
                                          + ")")
                              .collect(joining(", ", "select ", from))
                          + key.stream()
                              .map(column -> "t." + Identifiers.quote(column))
                              .collect(joining(", ", " order by ", page.sql())))
                  .map((row, context) -> values(columns, row))
                  .list();
          long total =
              conditions.isEmpty()
                  ? table.rows()
                  : handle.select("select count(*)" + from).mapTo(long.class).one();
          return new Found(columns, links, page.of(rows, total));
        });
  }

  private static Map<String, @Nullable String> values(List<String> columns, ResultSet row)
      throws SQLException {
    Map<String, @Nullable String> values = new LinkedHashMap<>();
    for (String column : columns) {
      values.put(column, row.getString(values.size() + 1));
    }
    return values;
  }
}
