package dev.spillway.indexer.category;

import static dev.spillway.indexer.database.Identifiers.categoryTable;
import static dev.spillway.indexer.database.Identifiers.quote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.postgresql.util.ServerErrorMessage;

/**
 * Creates or widens a category, in the caller's transaction. Nothing narrows, and nothing is
 * dropped.
 */
public final class CategoryChange {
  private static final Set<String> RESERVED =
      Set.of("node_id", "tableoid", "xmin", "cmin", "xmax", "cmax", "ctid");

  private final Handle handle;
  private final Category category;
  private final UnaryOperator<String> inSql;

  /** The changes to each table, gathered so that it is rewritten once at most. */
  private final Map<String, List<String>> alterations = new LinkedHashMap<>();

  private CategoryChange(Handle handle, Category category, UnaryOperator<String> inSql) {
    this.inSql = inSql;
    this.handle = handle;
    this.category = category;
  }

  /** Makes a category hold these attributes, or fails with the reason why it cannot. */
  public static void toHold(Handle handle, String name, List<Attribute> attributes) {
    toHold(handle, name, attributes, UnaryOperator.identity());
  }

  /**
   * The same, with a way from the names of the category and its attributes to those of new tables
   * and columns.
   */
  public static void toHold(
      Handle handle, String name, List<Attribute> attributes, UnaryOperator<String> inSql) {
    RegionMap map = new RegionMap(handle);
    if (map.find(name).filter(category -> category.holds(attributes)).isPresent()) {
      return;
    }
    RegionMap.lockForChange(
        handle,
        name,
        () -> {
          Optional<Category> found = map.find(name);
          CategoryChange change =
              new CategoryChange(
                  handle,
                  found.isPresent() ? found.get() : create(handle, name, inSql.apply(name)),
                  inSql);
          change.hold("", change.category.table(), attributes);
          change.alterTables();
          AttributeView.fill(handle, change.category);
        });
  }

  private static Category create(Handle handle, String name, String wantedTable) {
    String table = createTable(handle, wantedTable, "node_id bigint primary key");
    int id =
        handle
            .select(
                "insert into spillway.category (catname, table_name) values (?, ?) returning catid",
                name,
                table)
            .mapTo(Integer.class)
            .one();
    return new Category(id, name, table, List.of());
  }

  private static String createTable(Handle handle, String wanted, String columns) {
    String table =
        Identifiers.fit(
            wanted,
            name ->
                handle
                    .select("select to_regclass(?) is not null", categoryTable(name))
                    .mapTo(Boolean.class)
                    .one());
    handle.execute("create table " + categoryTable(table) + " (" + columns + ")");
    return table;
  }

  private void hold(String set, String table, List<Attribute> attributes) {
    for (Attribute attribute : attributes) {
      ColumnType wanted = ColumnType.of(attribute);
      Region region = category.region(set, attribute.name()).orElse(null);
      if (region == null) {
        region = add(set, table, attribute);
      } else if (region.clashesWith(attribute)) {
        throw Failure.input(
            "the attribute "
                + Phrases.quote(attribute.name())
                + " of category "
                + category.name()
                + " is of type "
                + region.type().type().label()
                + ", and cannot also be of type "
                + attribute.type().label()
                + "\nGive it another name in the mapping.");
      } else if (!region.type().widenedBy(wanted).equals(region.type())) {
        widen(region, wanted);
      }
      if (attribute.indexed()) {
        Region stored = category.region(set, attribute.name()).orElseThrow();
        store(stored.with(stored.type(), true));
      }
      if (region.isSet()) {
        hold(attribute.name(), region.table(), attribute.members());
      }
    }
  }

  private Region add(String set, String table, Attribute attribute) {
    List<Region> regions = category.regions();
    // In Content Server, attribute 1 is the category itself.
    int id = regions.stream().mapToInt(Region::attributeId).max().orElse(1) + 1;
    ColumnType type = ColumnType.of(attribute);
    Region region;
    if (attribute.type() == AttributeType.SET) {
      String own =
          createTable(
              handle,
              inSql.apply(category.name()) + "__" + inSql.apply(attribute.name()),
              "node_id bigint, position integer, primary key (node_id, position)");
      region = new Region(id, set, attribute.name(), type, own, "", false);
    } else {
      String column =
          Identifiers.fit(
              inSql.apply(attribute.name()),
              name ->
                  RESERVED.contains(name)
                      || (!set.isEmpty() && name.equals("position"))
                      || regions.stream()
                          .anyMatch(
                              other -> other.table().equals(table) && other.column().equals(name)));
      region = new Region(id, set, attribute.name(), type, table, column, false);
      alter(table, "add column " + quote(column) + " " + type.sql());
    }
    store(region);
    return region;
  }

  /**
   * The type of a column that has no value is only a guess, perhaps that of a wrong mapping, and
   * need not lead to text.
   */
  private void widen(Region region, ColumnType wanted) {
    ColumnType wider = region.type().widenedBy(wanted);
    String using = wider.convert(quote(region.column()), region.type());
    if (wider.type() == AttributeType.TEXT
        && region.type().type() != AttributeType.TEXT
        && !hasValues(region)) {
      wider = new ColumnType(wanted.type(), wider.many());
      using = wider.many() ? "'{}'" : "null";
    }
    // Both hold on to the column's type. The index is built again when the job ends.
    AttributeView.empty(handle, category);
    Indexes.drop(handle, category, region);
    String column = quote(region.column());
    alter(region.table(), "alter column " + column + " type " + wider.sql() + " using " + using);
    store(region.with(wider, region.indexed()));
  }

  private boolean hasValues(Region region) {
    String table = categoryTable(region.table());
    String column = quote(region.column());
    handle.execute("lock table " + table);
    return handle
        .select(
            "select exists (select from "
                + table
                + " where "
                + (region.type().many()
                    ? "cardinality(" + column + ") > 0"
                    : column + " is not null")
                + ")")
        .mapTo(boolean.class)
        .one();
  }

  private void alter(String table, String alteration) {
    alterations.computeIfAbsent(table, unused -> new ArrayList<>()).add(alteration);
  }

  private void alterTables() {
    // All locks come first, so that no table is rewritten in vain.
    for (String table : alterations.keySet()) {
      handle.execute("lock table " + categoryTable(table));
    }
    for (Map.Entry<String, List<String>> table : alterations.entrySet()) {
      try {
        handle.execute(
            "alter table "
                + categoryTable(table.getKey())
                + " "
                + String.join(", ", table.getValue()));
      } catch (JdbiException e) {
        if (SqlErrors.passes(e)) {
          throw e;
        }
        String detail =
            SqlErrors.server(e)
                .map(ServerErrorMessage::getDetail)
                .map(text -> " (" + Phrases.oneLine(text) + ")")
                .orElse("");
        throw Failure.input(
            "cannot alter "
                + categoryTable(table.getKey())
                + " to fit the mapping: "
                + SqlErrors.message(e)
                + detail
                + "\nRemove what is in the way, or load into another category.");
      }
    }
  }

  private void store(Region region) {
    category.put(region);
    handle.execute(
        """
            insert into spillway.catregionmap
              (catid, catname, setname, attrid, attrname, attrtype, type, many, table_name, column_name, indexed)
            values (?, ?, nullif(?, ''), ?, ?, ?, ?, ?, ?, nullif(?, ''), ?)
            on conflict (catid, attrid)
              do update set attrtype = excluded.attrtype, type = excluded.type, many = excluded.many, indexed = excluded.indexed
            """,
        category.id(),
        category.name(),
        region.set(),
        region.attributeId(),
        region.attribute(),
        region.type().contentServerType(),
        region.type().type().label(),
        region.type().many(),
        region.table(),
        region.column(),
        region.indexed());
  }
}
