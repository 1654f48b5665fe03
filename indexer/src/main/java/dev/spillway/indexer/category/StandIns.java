package dev.spillway.indexer.category;

import dev.spillway.indexer.database.Identifiers;
import java.util.List;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;

/**
 * Copies of a category's tables, for a dry run to alter. Altering the tables themselves would shut
 * their readers out until the dry run has ended.
 */
public final class StandIns {
  /** No other table has a space in its name. */
  private static final String MARK = " (dry run)";

  /**
   * A copy would not behave like a table that has any of these. One that is held already needs
   * none.
   */
  private static final String CAN_BE_COPIED =
      """
      select bool_and(
        not exists (select from pg_constraint where t in (conrelid, confrelid) and contype in ('f', 'x'))
        and not exists (select from pg_trigger where tgrelid = t and tgname <> 'spillway_touched')
        and not exists (select from pg_attribute where attrelid = t and not attisdropped and (attgenerated <> '' or attidentity <> ''))
        and not exists (select from pg_locks where pid = pg_backend_pid() and relation = t and mode = 'AccessExclusiveLock'))
      from unnest(?::text[]::regclass[]) t
      """;

  /**
   * What can refuse a row or a change: the unique indexes, and the columns that the user's views
   * need.
   */
  private static final String GUARDS =
      """
      with t (oid, copy) as (values (?::regclass::oid, ?::text))
      select format('create unique index on %s using %s %s', copy, amname,
                    substr(pg_get_indexdef(indexrelid), length(format('CREATE UNIQUE INDEX %I ON %s.%I USING %s ', i.relname, own.relnamespace::regnamespace, own.relname, amname))))
      from t join pg_class own on own.oid = t.oid join pg_index on indrelid = t.oid and indisunique join pg_class i on i.oid = indexrelid join pg_am am on am.oid = i.relam
      union all
      select format('create temporary view %I as select %s from %s', concat_ws(' ', left(v.relname, 30), v.oid, t.oid), string_agg(distinct quote_ident(attname), ', '), copy)
      from t join pg_depend on refclassid = 'pg_class'::regclass and refobjid = t.oid and classid = 'pg_rewrite'::regclass
        join pg_rewrite rule on rule.oid = objid join pg_class v on v.oid = ev_class and v.relname !~ '^llattrdata_[0-9]+$'
        left join pg_attribute on attrelid = t.oid and attnum = refobjsubid
      group by v.oid, v.relname, t.oid, copy
      """;

  private StandIns() {}

  /** Whether a category's tables are such copies. */
  static boolean areOf(Category category) {
    return category.table().endsWith(MARK);
  }

  /** A table as SQL or, if it is a copy, the one that it stands for. */
  public static String shown(String schema, String table) {
    return Identifiers.table(schema, table.replace(MARK, ""));
  }

  /** Points the region map to copies, if it can, and says whether it now does. */
  static boolean make(Handle handle, Category category) {
    if (areOf(category)) {
      return true;
    } else if (!handle
        .select(CAN_BE_COPIED, (Object) category.tables().toArray(String[]::new))
        .mapTo(boolean.class)
        .one()) {
      return false;
    }
    handle.execute(
        "select from spillway.category where catid = ? for no key update", category.id());
    Stream.concat(Stream.of(category.table()), category.regions().stream().map(Region::table))
        .distinct()
        .forEach(table -> copy(handle, category, table));
    return true;
  }

  private static void copy(Handle handle, Category category, String table) {
    String name = Identifiers.fit(table + MARK, taken -> false);
    String original = Identifiers.table(category.schema(), table);
    String copy = Identifiers.table(category.schema(), name);
    handle.execute(
        "create unlogged table %1$s (like %2$s including defaults including constraints); insert into %1$s table %2$s"
            .formatted(copy, original));
    handle.select(GUARDS, original, copy).mapTo(String.class).list().forEach(handle::execute);
    for (String map : List.of("category", "catregionmap")) {
      handle.execute(
          "update spillway." + map + " set table_name = ? where catid = ? and table_name = ?",
          name,
          category.id(),
          table);
    }
  }
}
