package dev.spillway.indexer.search;

import static dev.spillway.indexer.database.Identifiers.quote;

import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.database.Like;
import java.util.ArrayList;
import java.util.List;

/**
 * One place in which a search looks, as SQL about a row called {@code t}. Each question mark stands
 * for the pattern.
 *
 * @param rows what follows {@code from}
 * @param test whether the row matches, in a form that an index can serve
 * @param values a query for the row's values, with the columns "value" and "detail", which follows
 *     the label
 * @param patterns how often {@code test} takes the pattern
 */
record Place(String label, String rows, String test, String values, int patterns) {
  private static final String LEAVES =
      "jsonb_path_query(%s, 'strict $.**') leaf where jsonb_typeof(leaf) in ('string', 'number', 'boolean')";

  static List<Place> of(Category category, Search search) {
    List<Place> places = new ArrayList<>();
    for (Region region :
        search.attribute() == null ? category.regions() : category.named(search.attribute())) {
      if (couldMatch(region.type().type(), search.pattern())) {
        places.add(of(region));
      }
    }
    String nodes =
        "(select c.node_id, n.name, n.key, n.extended_data from "
            + category.sqlTable()
            + " c join spillway.node n on n.id = c.node_id) t";
    if (search.names()) {
      places.add(scalar("name", nodes, "t.name"));
      places.add(scalar("key", nodes, "(t.key collate \"default\")"));
    }
    if (search.extendedData()) {
      places.add(
          among(
              "extended_data",
              nodes,
              "select '/' || entry.key as detail, leaf #>> '{}' as value from jsonb_each(case when jsonb_typeof(t.extended_data) = 'object' then t.extended_data end) entry, "
                  + LEAVES.formatted("entry.value")));
    }
    return places;
  }

  private static Place of(Region region) {
    String rows = region.sqlTable() + " t";
    String column = "t." + quote(region.column());
    ColumnType type = region.type();
    if (type.type() == AttributeType.JSON) {
      return among(
          region.path(),
          rows,
          "select '' as detail, leaf #>> '{}' as value from "
              + LEAVES.formatted("to_jsonb(" + column + ")"));
    } else if (type.type() == AttributeType.REAL) {
      // It is also found as PostgreSQL prints it: 5 for 5.0.
      return among(
          region.path(),
          rows,
          "select '' as detail, unnest(array[%s, item::text]) as value from unnest(%s) item"
              .formatted(type.asText("item"), type.many() ? column : "array[" + column + "]"));
    } else if (!type.many()) {
      return scalar(region.path(), rows, type.asText(column));
    }
    Place list =
        among(
            region.path(),
            rows,
            "select '' as detail, "
                + type.asText("item")
                + " as value from unnest("
                + column
                + ") item");
    // The first test only narrows the rows down, with the index.
    return type.type() == AttributeType.TEXT && region.indexed()
        ? new Place(
            list.label,
            rows,
            "spillway.joined(" + column + ") ilike '%' || ? || '%' and " + list.test,
            list.values,
            2)
        : list;
  }

  private static Place scalar(String label, String rows, String value) {
    return new Place(
        label, rows, value + " ilike ?", "select '' as detail, " + value + " as value", 1);
  }

  private static Place among(String label, String rows, String values) {
    return new Place(
        label, rows, "exists (select from (" + values + ") v where v.value ilike ?)", values, 1);
  }

  /**
   * A word cannot be in a number, and looking for it there would keep the indexes of the texts from
   * being used.
   */
  private static boolean couldMatch(AttributeType type, Like pattern) {
    String digits = "0123456789-";
    return switch (type) {
      case TEXT, JSON, XML -> true;
      case INTEGER, DATE -> pattern.couldMatch(digits);
      case DECIMAL -> pattern.couldMatch(digits + ".");
      case REAL ->
          pattern.couldMatch(digits + ".e+")
              || pattern.couldMatch("nan")
              || pattern.couldMatch("-infinity");
      case TIMESTAMP, LOCAL_TIMESTAMP -> pattern.couldMatch(digits + ".:tz");
      case BOOLEAN -> pattern.couldMatch("true") || pattern.couldMatch("false");
      case FILE, SET -> false;
    };
  }
}
