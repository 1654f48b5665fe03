package dev.spillway.indexer.category;

import static dev.spillway.indexer.database.Identifiers.quote;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.Origin;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.SqlErrors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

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

  /** Makes the category of a kind hold these attributes, or fails with the reason why it cannot. */
  public static void toHold(Handle handle, RecordKind kind, List<Attribute> attributes) {
    toHold(
        handle, kind.schema(), kind.category(), kind.role(), attributes, UnaryOperator.identity());
  }

  /**
   * The same, with a way from the names of the category and its attributes to those of new tables
   * and columns.
   *
   * @param schema the one before the name, or the empty string
   */
  public static void toHold(
      Handle handle,
      String schema,
      String name,
      List<Attribute> attributes,
      UnaryOperator<String> inSql) {
    toHold(handle, schema, name, null, attributes, inSql);
  }

  private static void toHold(
      Handle handle,
      String schema,
      String name,
      Nesting.@Nullable Role role,
      List<Attribute> attributes,
      UnaryOperator<String> inSql) {
    RegionMap map = new RegionMap(handle);
    if (map.find(name)
        .filter(category -> checkedIn(schema, category).holds(attributes) && category.plays(role))
        .isPresent()) {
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
                  found.isPresent()
                      ? checkedIn(schema, found.get())
                      : create(handle, schema, name, inSql),
                  inSql);
          if (role != null && !change.category.plays(role)) {
            change.give(role);
          }
          change.hold("", change.category.table(), attributes);
          change.alterTables();
          AttributeView.fill(handle, change.category);
        });
  }

  /**
   * Fails if a category of a mapping with a schema has the name of an earlier one with a dot in it.
   */
  public static Category checkedIn(String schema, Category category) {
    if (!schema.isEmpty() && !schema.equals(category.schema())) {
      throw Failure.input(
          "the category "
              + category.name()
              + " exists, and its table is "
              + category.sqlTable()
              + "\nGive the mapping another schema or category.");
    }
    return category;
  }

  private static Category create(
      Handle handle, String named, String name, UnaryOperator<String> inSql) {
    String schema = named.isEmpty() ? Identifiers.CATEGORIES : named;
    if (!named.isEmpty()) {
      createSchema(handle, schema);
    }
    String table =
        createTable(
            handle, schema, inSql.apply(ownName(schema, name)), "node_id bigint primary key");
    int id =
        handle
            .select(
                "insert into spillway.category (catname, schema_name, table_name) values (?, ?, ?) returning catid",
                name,
                schema,
                table)
            .mapTo(Integer.class)
            .one();
    return new Category(id, name, schema, table, null);
  }

  /** A category's name without its schema. */
  private static String ownName(String schema, String name) {
    return schema.equals(Identifiers.CATEGORIES) ? name : name.substring(schema.length() + 1);
  }

  /** "If not exists" would need the right to create one, and two that ran at once would clash. */
  private static void createSchema(Handle handle, String schema) {
    AdvisoryLock.SCHEMA_CREATION.hold(handle, schema, true);
    if (handle
        .select("select not exists (select from pg_namespace where nspname = ?)", schema)
        .mapTo(boolean.class)
        .one()) {
      handle.execute("create schema " + quote(schema));
    }
  }

  private static String createTable(Handle handle, String schema, String wanted, String columns) {
    String table = Identifiers.fit(wanted, name -> isTaken(handle, schema, name));
    handle.execute("create table " + Identifiers.table(schema, table) + " (" + columns + ")");
    return table;
  }

  /**
   * In a schema that a mapping names, people expect the name that they gave, so another is taken
   * only beside Spillway's own.
   */
  private static boolean isTaken(Handle handle, String schema, String name) {
    String table = Identifiers.table(schema, name);
    boolean taken =
        handle.select("select to_regclass(?) is not null", table).mapTo(boolean.class).one();
    if (taken
        && !schema.equals(Identifiers.CATEGORIES)
        && !handle
            .select(
                "select exists (select from ("
                    + Identifiers.CATEGORY_TABLES
                    + ") made (oid) where coalesce((select indrelid from pg_index where indexrelid = to_regclass(?)), to_regclass(?)) = oid)",
                table,
                table)
            .mapTo(boolean.class)
            .one()) {
      throw Failure.input(
          table
              + " exists, and Spillway has not made it, so it leaves it alone\nGive the mapping another schema or category, or rename what is there.");
    }
    return taken;
  }

  private void give(Nesting.Role role) {
    if (category.role() == Nesting.Role.DOCUMENT
        || (role == Nesting.Role.DOCUMENT && category.role() != null)) {
      throw Failure.input(
          "the category "
              + category.name()
              + " cannot hold both whole sources and what is in them\nGive the entry another category.");
    } else if (role != Nesting.Role.DOCUMENT && !category.isInGroups()) {
      Category.LINKS.forEach(
          link -> alter(category.sqlTable(), "add column " + quote(link) + " bigint"));
    }
    category.take(role);
    handle.execute(
        "update spillway.category set role = ? where catid = ?", role.label(), category.id());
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
      remember(category.region(set, attribute.name()).orElseThrow(), attribute.origin());
      if (region.isSet()) {
        hold(region.path(), region.table(), attribute.members());
      }
    }
  }

  private void remember(Region region, @Nullable Origin found) {
    Origin known = region.origin();
    if (found == null || region.knows(found)) {
      return;
    } else if (known != null && !known.path().equals(found.path())) {
      throw Failure.input(
          "while this job was planned, another has given the attribute "
              + Phrases.quote(region.path())
              + " of "
              + category.name()
              + " to the path "
              + known.path()
              + ", and not to "
              + found.path()
              + "\nRetry the job, which then takes another column.");
    }
    store(region.knowing(found));
  }

  private Region add(String set, String table, Attribute attribute) {
    List<Region> regions = category.regions();
    // In Content Server, attribute 1 is the category itself.
    int id = regions.stream().mapToInt(Region::attributeId).max().orElse(1) + 1;
    ColumnType type = ColumnType.of(attribute);
    Region region;
    if (attribute.type() == AttributeType.SET) {
      region =
          new Region(
              id,
              set,
              attribute.name(),
              type,
              category.schema(),
              createSet(set, attribute.name(), attribute.table()),
              "",
              false,
              null);
    } else {
      String column =
          Identifiers.fit(
              inSql.apply(attribute.name()),
              name ->
                  RESERVED.contains(name)
                      || category.positions(set).contains(name)
                      || (set.isEmpty() && category.isInGroups() && Category.LINKS.contains(name))
                      || regions.stream()
                          .anyMatch(
                              other -> other.table().equals(table) && other.column().equals(name)));
      region =
          new Region(
              id, set, attribute.name(), type, category.schema(), table, column, false, null);
      alter(region.sqlTable(), "add column " + quote(column) + " " + type.sql());
    }
    store(region);
    return region;
  }

  private String createSet(String outer, String name, String table) {
    if (category.hasSet(Region.path(outer, name))) {
      throw Failure.input(
          "the category "
              + category.name()
              + " has another set with the path "
              + Phrases.quote(Region.path(outer, name))
              + "\nGive one of the two a name without a slash.");
    }
    String wanted =
        Stream.of(
                Stream.of(ownName(category.schema(), category.name())),
                category.setsDownTo(outer).stream().map(Region::attribute),
                Stream.of(name))
            .flatMap(names -> names)
            .map(inSql)
            .collect(joining("__"));
    List<String> positions =
        category.positionsInside(outer).stream().map(Identifiers::quote).toList();
    return createTable(
        handle,
        category.schema(),
        table.isEmpty() ? wanted : table,
        "node_id bigint, "
            + String.join(" integer, ", positions)
            + " integer, primary key (node_id, "
            + String.join(", ", positions)
            + ")");
  }

  /**
   * The type of a column that has no value is only a guess, perhaps that of a wrong mapping, and
   * need not lead to text.
   */
  private void widen(Region region, ColumnType wanted) {
    ColumnType holding = region.type().widenedBy(wanted);
    boolean afresh =
        holding.type() == AttributeType.TEXT
            && region.type().type() != AttributeType.TEXT
            && !hasValues(region);
    ColumnType wider = afresh ? new ColumnType(wanted.type(), holding.many()) : holding;
    UnaryOperator<String> conversion =
        value -> afresh ? (wider.many() ? "'{}'" : "null") : wider.convert(value, region.type());
    // Both hold on to the column's type. The index is built again when the job ends.
    AttributeView.empty(handle, category);
    Indexes.drop(handle, category, region);
    String column = quote(region.column());
    alter(
        region.sqlTable(),
        "alter column " + column + " type " + wider.sql() + " using " + conversion.apply(column));
    handle.execute("lock table " + region.sqlTable());
    OldValues.convert(handle, category, region, conversion);
    store(region.with(wider, region.indexed()));
  }

  private boolean hasValues(Region region) {
    String table = region.sqlTable();
    String column = quote(region.column());
    handle.execute("lock table " + table);
    return OldValues.exist(handle, category, region, "{}")
        || handle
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
      handle.execute("lock table " + table);
    }
    for (Map.Entry<String, List<String>> table : alterations.entrySet()) {
      try {
        handle.execute("alter table " + table.getKey() + " " + String.join(", ", table.getValue()));
      } catch (JdbiException e) {
        if (SqlErrors.passes(e)) {
          throw e;
        }

        throw Failure.input(
            "cannot alter "
                + table.getKey()
                + " to fit the mapping: "
                + SqlErrors.withDetail(e)
                + "\nRemove what is in the way, or load into another category.");
      }
    }
  }

  private void store(Region region) {
    category.put(region);
    Origin origin = region.origin();
    handle.execute(
        """
            insert into spillway.catregionmap
              (catid, catname, setname, attrid, attrname, attrtype, type, many, table_name, column_name, indexed,
           schema_name, inferred_path, inferred_records)
        values (?, ?, nullif(?, ''), ?, ?, ?, ?, ?, ?, nullif(?, ''), ?, ?, ?, ?::text[])
        on conflict (catid, attrid)
        do update set attrtype = excluded.attrtype, type = excluded.type, many = excluded.many, indexed = excluded.indexed,
                      inferred_path = excluded.inferred_path, inferred_records = excluded.inferred_records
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
        region.indexed(),
        region.schema(),
        origin == null ? null : origin.path(),
        origin == null ? null : origin.records().toArray(String[]::new));
  }
}
