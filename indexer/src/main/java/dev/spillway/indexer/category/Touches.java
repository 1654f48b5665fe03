package dev.spillway.indexer.category;

import dev.spillway.common.api.Internal;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * Notices changes that no job has made, such as a user's own SQL. A job that knows records by their
 * hashes mixes {@link #state} into those, so after such a change none matches, and each record is
 * compared with its rows again. Only the tables that such a job fills get a trigger.
 */
@Internal
public final class Touches {
  private static final String TRIGGER =
      "pg_trigger g where g.tgrelid = to_regclass(name) and g.tgname = 'spillway_touched' and g.tgenabled = 'A'";

  /** A table that is truncated gets a new file, and a trigger that was off a new row. */
  private static final String STATE =
      """
      select count(*) = count(trigger), string_agg(concat_ws(' ', c.oid, c.relfilenode, trigger,
          (select string_agg(attnum || ':' || attname || ':' || atttypid || ':' || atttypmod, ' ' order by attnum) from pg_attribute where attrelid = c.oid and attnum > 0),
          (select sum(times) from spillway.touch where subject = c.oid::text)), ' ' order by c.oid)
        || ' ' || (select coalesce(sum(times), 0) from spillway.touch where subject = 'nodes of ' || ?)
      from unnest(?::text[] || 'spillway.node'::text) name left join pg_class c on c.oid = to_regclass(name)
        left join lateral (select g.oid || ':' || g.xmin from %s) found (trigger) on true
      """
          .formatted(TRIGGER);

  private Touches() {}

  /** SQL that declares what the rest of its transaction writes to be known by its stamps. */
  public static String own(boolean own) {
    return "set local spillway.own = " + (own ? "'on'" : "'off'");
  }

  /**
   * Returns a text that changes with each such change to some categories, or to the nodes of a
   * collection. Returns nothing if a table is not watched.
   */
  public static Optional<String> state(
      Handle handle, List<Category> categories, String collection) {
    return handle
        .select(
            STATE,
            collection,
            categories.stream()
                .flatMap(category -> category.tables().stream())
                .toArray(String[]::new))
        .map((row, context) -> Optional.ofNullable(row.getBoolean(1) ? row.getString(2) : null))
        .one();
  }

  /** Gives the tables of a category their triggers, in the caller's transaction. */
  public static void watch(Handle handle, String category) {
    if (!unwatched(handle, category).isEmpty()) {
      RegionMap.lockForChange(
          handle,
          category,
          () -> unwatched(handle, category).forEach(table -> watchTable(handle, table)));
    }
  }

  /** Sums up the rows of each subject that has several. */
  public static void fold(Handle handle) {
    handle.execute(
        """
        with folded as (
          delete from spillway.touch where ctid = any(array(
            select ctid from spillway.touch where subject in (select subject from spillway.touch group by 1 having count(*) > 1) for update skip locked))
          returning subject, times)
        insert into spillway.touch select subject, sum(times) from folded group by 1
        """);
  }

  private static List<String> unwatched(Handle handle, String category) {
    return handle
        .select(
            "select name from unnest(?::text[] || 'spillway.node'::text) name where not exists (select from "
                + TRIGGER
                + ")",
            (Object)
                new RegionMap(handle)
                    .find(category)
                    .map(Category::tables)
                    .orElse(List.of())
                    .toArray(String[]::new))
        .mapTo(String.class)
        .list();
  }

  private static void watchTable(Handle handle, String table) {
    if (table.equals("spillway.node")) {
      handle.execute("select spillway.watch_nodes()");
      return;
    }
    handle.execute(
        """
      create or replace trigger spillway_touched after insert or update or delete or truncate on %s for each statement
      when (current_setting('spillway.own', true) is distinct from 'on' or pg_trigger_depth() > 0)
      execute function spillway.touched()
      """
            .formatted(table));
    handle.execute("alter table " + table + " enable always trigger spillway_touched");
  }
}
