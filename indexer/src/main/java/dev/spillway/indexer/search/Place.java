package dev.spillway.indexer.search;

import static dev.spillway.indexer.database.Identifiers.quote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.ColumnType;
import dev.spillway.indexer.category.Region;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.extended.ExtendedPath;
import dev.spillway.indexer.extended.ExtendedQueries;
import dev.spillway.indexer.extended.Searchable;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * One place in which a search looks, as SQL about a row called {@code t}. Each question mark stands
 * for the pattern.
 *
 * @param rows what follows {@code from}
 * @param test whether the row matches, in a form that an index can serve; empty if it has finders
 * @param values a query for the row's values, with the columns "value" and "detail", which follows
 *     the label
 * @param patterns how often {@code test} takes the pattern
 * @param finders queries that find its matching nodes, in the place of {@code test}
 */
record Place(
    String label,
    String rows,
    String test,
    String values,
    int patterns,
    List<ExtendedQueries.Finder> finders) {
  private Place(String label, String rows, String test, String values, int patterns) {
    this(label, rows, test, values, patterns, List.of());
  }

  static List<Place> of(Handle handle, Searchable nodes, Search search) {
    List<Place> places = new ArrayList<>();
    for (Region region : regions(nodes, search)) {
      if (couldMatch(region.type().type(), search.pattern())) {
        places.add(of(region));
      }
    }
    String rows =
        "(select c.node_id, n.name, n.key, n.extended_data from ("
            + nodes.ids()
            + ") c join spillway.node n on n.id = c.node_id) t";
    if (search.names()) {
      places.add(scalar("name", rows, "t.name"));
      places.add(scalar("key", rows, "(t.key collate \"default\")"));
    }
    for (ExtendedPath path : paths(nodes, search)) {
      String values =
          path.isAll()
              ? "select '/' || entry.key as detail, leaf #>> '{}' as value from jsonb_each(case when jsonb_typeof(t.extended_data) = 'object' then t.extended_data end) entry, "
                  + ExtendedQueries.leaves("entry.value", path)
              : "select '' as detail, leaf #>> '{}' as value from "
                  + ExtendedQueries.leaves("t.extended_data", path);
      // Only hits are looked at there, so it need not ask whether they are among the nodes.
      String hits = "(select id as node_id, extended_data from spillway.node) t";
      places.add(
          new Place(path.label(), hits, "", values, 0, ExtendedQueries.of(handle, nodes, path)));
    }
    return places;
  }

  private static List<Region> regions(Searchable nodes, Search search) {
    Category category = nodes.category();
    String attribute = search.attribute();
    if (attribute == null) {
      return category == null || search.path() != null ? List.of() : category.regions();
    } else if (nodes.fields().contains(attribute)) {
      return category == null
          ? List.of()
          : category.region("", attribute).filter(region -> !region.isSet()).stream().toList();
    } else if (category == null || (category.regions().isEmpty() && nodes.type() != null)) {
      throw Failure.usage(
          "the subtype "
              + nodes.name()
              + " has no field "
              + Phrases.quote(attribute)
              + "\n"
              + Suggestion.offer(attribute, nodes.fields()));
    }
    return category.named(attribute);
  }

  private static Set<ExtendedPath> paths(Searchable nodes, Search search) {
    Set<ExtendedPath> paths = new LinkedHashSet<>();
    if (search.path() != null) {
      paths.add(new ExtendedPath(search.path()));
    } else if (search.extendedData() || (nodes.type() != null && search.attribute() == null)) {
      return Set.of(ExtendedPath.ALL);
    }
    if (search.attribute() != null && nodes.fields().contains(search.attribute())) {
      paths.add(new ExtendedPath(search.attribute()));
    }
    return paths;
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
              + ExtendedQueries.leaves("to_jsonb(" + column + ")", ExtendedPath.ALL));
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
