package dev.spillway.indexer.category;

import static dev.spillway.indexer.database.Identifiers.quote;

import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.database.DryRunConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * One category's share of the view {@code llattrdata}: a row for each value, and one for the
 * category itself.
 */
public final class AttributeView {
  private AttributeView() {}

  /** Takes a category out of {@code llattrdata} for good. */
  public static void drop(Handle handle, Category category) {
    handle.execute(
        "select spillway.gather_llattrdata("
            + category.id()
            + "); drop view if exists "
            + name(category));
  }

  /** Lets go of the columns, so that their types can change. */
  public static void empty(Handle handle, Category category) {
    if (!StandIns.areOf(category)) {
      handle.execute(
          "create or replace view " + name(category) + " as table spillway.llattrdata_none");
    }
  }

  public static void fill(Handle handle, Category category) {
    if (DryRunConnection.isOf(handle)) {
      return; // It would shut out the readers of the view.
    }
    boolean isNew =
        handle
            .select("select exists (select where to_regclass(?) is null)", name(category))
            .mapTo(boolean.class)
            .one();
    List<String> parts = new ArrayList<>(List.of("table spillway.llattrdata_none"));
    parts.add(
        "select node_id, %d, 1, -18, 1, null::integer, %s from %s"
            .formatted(category.id(), values("", ""), category.sqlTable()));
    category.regions().forEach(region -> parts.add(part(category, region)));
    handle.execute(
        "create or replace view " + name(category) + " as " + String.join("\nunion all ", parts));
    if (isNew) {
      handle.execute("select spillway.gather_llattrdata(0)");
    }
  }

  private static String part(Category category, Region region) {
    String rows = region.isSet() ? region.path() : region.set();
    String entry = rows.isEmpty() ? "1" : rowNumber(category, rows, rows);
    // The row of an inner set names the row that it is in.
    String setEntry =
        rows.isEmpty()
            ? "null::integer"
            : region.set().isEmpty() ? entry : rowNumber(category, region.set(), rows);
    String value = region.type().many() ? "u.item" : "t." + quote(region.column());
    return "select t.node_id, %d, %d, %d, %s, %s, %s from %s t %s"
        .formatted(
            category.id(),
            region.attributeId(),
            region.type().contentServerType(),
            region.type().many() ? "u.n::integer" : entry,
            setEntry,
            values(region.type().type(), value),
            region.sqlTable(),
            region.isSet()
                ? ""
                : region.type().many()
                    ? ", unnest(t." + quote(region.column()) + ") with ordinality u (item, n)"
                    : "where " + value + " is not null");
  }

  /**
   * The number, among all of its node's, of the row of a set that the row {@code t} of that set, or
   * of one inside it, is or is in.
   */
  private static String rowNumber(Category category, String set, String setOfT) {
    List<String> own = category.positions(set);
    List<String> ofT = category.positions(setOfT).subList(0, own.size());
    return own.size() == 1
        ? "t." + quote(ofT.get(0))
        : "(select count(*)::integer from %s o where o.node_id = t.node_id and (%s) <= (%s))"
            .formatted(
                category.setsDownTo(set).get(own.size() - 1).sqlTable(),
                columns("o", own),
                columns("t", ofT));
  }

  private static String columns(String alias, List<String> names) {
    return names.stream().map(name -> alias + "." + quote(name)).collect(Collectors.joining(", "));
  }

  private static String values(AttributeType type, String value) {
    return switch (type) {
      case TEXT -> values("text", value);
      case INTEGER -> values("bigint", value);
      case BOOLEAN -> values("bigint", value + "::integer");
      case REAL -> values("float8", value);
      case DECIMAL ->
          values(
              "float8",
              "case when %1$s = 0 or abs(%1$s) between 1e-307 and 1e308 then %1$s end"
                  .formatted(value));
      case DATE, LOCAL_TIMESTAMP -> values("timestamptz", value + "::timestamp at time zone 'UTC'");
      case TIMESTAMP -> values("timestamptz", value);
      case JSON, XML, FILE -> values("pg_catalog.text", value);
      case SET -> values("", "");
    };
  }

  /** The five columns for values, each known by its type, of which one is filled. */
  private static String values(String filled, String value) {
    return Stream.of("bigint", "float8", "timestamptz", "text", "pg_catalog.text")
        .map(type -> "(" + (type.equals(filled) ? value : "null") + ")::" + type)
        .collect(Collectors.joining(", "));
  }

  private static String name(Category category) {
    return "spillway.llattrdata_" + category.id();
  }
}
