package dev.spillway.indexer.category;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.Nesting;
import dev.spillway.common.row.Origin;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.DryRunConnection;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.TableLocks;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Reads the region map, and locks categories against change. */
public final class RegionMap {

  private static final int PROBES_AT_ONCE = 100;

  private final Handle handle;

  public RegionMap(Handle handle) {
    this.handle = handle;
  }

  public Optional<Category> find(String name) {
    return read("where c.catname = ?", name).stream().findFirst();
  }

  /** All categories, the oldest first. */
  public List<Category> all() {
    return read("");
  }

  /** Those that have some ids, the oldest first. */
  @Internal
  public List<Category> withIds(Collection<Integer> ids) {
    return read("where c.catid = any(?)", new Ids(ids.stream().map(Integer::longValue).toList()));
  }

  /** Finds a category that a user has named, and holds it. */
  public Category require(String name) {
    return findAndHold(name.replace('\0', '?')).orElseThrow(() -> absent(name));
  }

  /** The names of all categories, the oldest first. */
  public List<String> names() {
    return handle
        .select("select catname from spillway.category order by catid")
        .mapTo(String.class)
        .list();
  }

  /** Finds a category that a user has named, and keeps all other writers off it. */
  public static Category requireAlone(Handle handle, String name) {
    lockForChange(handle, name.replace('\0', '?'), () -> {});
    return new RegionMap(handle).require(name);
  }

  private Failure absent(String name) {
    List<String> names = names();
    return Failure.absent(
        "there is no category "
            + Phrases.quote(name)
            + "\n"
            + (names.isEmpty() ? "Nothing has been loaded yet." : Suggestion.offer(name, names)));
  }

  /** Finds a category, which nobody can then alter until the transaction ends. */
  public Optional<Category> findAndHold(String name) {
    AdvisoryLock.CATEGORY.hold(handle, name, false);
    return find(name);
  }

  /**
   * The categories that any of some nodes has. The tables of the others do not stay locked, since a
   * database may have more of them than fit PostgreSQL's lock table.
   */
  public static List<Category> ofNodes(Handle handle, Collection<Long> nodes) {
    List<String> probes =
        handle
            .select("select catid, schema_name, table_name from spillway.category")
            .map(
                (row, context) ->
                    "select %1$d from wanted where exists (select from %2$s where node_id between low and high) and exists (select from %2$s where node_id = any(ids))"
                        .formatted(
                            row.getInt(1), Identifiers.table(row.getString(2), row.getString(3))))
            .list();
    RegionMap map = new RegionMap(handle);
    List<Category> found = new ArrayList<>();
    for (int from = 0; from < probes.size(); from += PROBES_AT_ONCE) {
      handle.execute("savepoint probing");
      List<String> names =
          handle
              .select(
                  "with wanted (ids, low, high) as materialized (select ?, %d::bigint, %d::bigint) select catname from spillway.category where catid = any(array(%s))"
                      .formatted(
                          Collections.min(nodes),
                          Collections.max(nodes),
                          String.join(
                              " union all ",
                              probes.subList(
                                  from, Math.min(probes.size(), from + PROBES_AT_ONCE)))),
                  new Ids(nodes))
              .mapTo(String.class)
              .list();
      handle.execute("rollback to probing; release probing");
      names.forEach(name -> map.find(name).ifPresent(found::add));
    }
    return found;
  }

  /**
   * Waits for every writer of a category, keeps new ones out until the transaction ends, and then
   * takes a step that locks its tables or views. A dry run takes it on {@link StandIns}.
   *
   * @throws TableLocks.Held if that must wait for someone else's transaction
   */
  public static void lockForChange(Handle handle, String name, Runnable step) {
    if (DryRunConnection.isOf(handle)) {
      Optional<Category> found =
          new RegionMap(handle)
              .find(name)
              .flatMap(unused -> new RegionMap(handle).findAndHold(name));
      if (found.isPresent() && StandIns.make(handle, found.get())) {
        step.run();
        return;
      }
    }
    List<String> relations = new ArrayList<>(List.of("spillway.llattrdata"));
    new RegionMap(handle).find(name).ifPresent(category -> relations.addAll(category.tables()));
    TableLocks.take(
        handle,
        "alter the category " + name,
        relations,
        AdvisoryLock.CATEGORY.number(),
        name,
        () -> {
          AdvisoryLock.CATEGORY.hold(handle, name, true);
          step.run();
        });
  }

  private List<Category> read(String where, Object... values) {
    Map<Integer, Category> found = new LinkedHashMap<>();
    handle
        .select(
            """
        select c.catid, c.catname, c.schema_name, c.table_name, attrid, coalesce(setname, ''), attrname, type, many, r.table_name,
               coalesce(column_name, ''), indexed, inferred_path, inferred_records, upper(c.role)
        from spillway.category c left join spillway.catregionmap r on r.catid = c.catid %s order by c.catid, attrid
        """
                .formatted(where),
            values)
        .reduceResultSet(
            found,
            (all, row, context) -> {
              if (!all.containsKey(row.getInt(1))) {
                all.put(
                    row.getInt(1),
                    new Category(
                        row.getInt(1),
                        row.getString(2),
                        row.getString(3),
                        row.getString(4),
                        row.getString(15) == null
                            ? null
                            : Nesting.Role.valueOf(row.getString(15))));
              }
              if (row.getString(7) != null) {
                requireNonNull(all.get(row.getInt(1))).put(region(row));
              }
              return all;
            });
    return List.copyOf(found.values());
  }

  private static Region region(ResultSet row) throws SQLException {
    return new Region(
        row.getInt(5),
        row.getString(6),
        row.getString(7),
        new ColumnType(AttributeType.ofLabel(row.getString(8)).orElseThrow(), row.getBoolean(9)),
        row.getString(3),
        row.getString(10),
        row.getString(11),
        row.getBoolean(12),
        row.getString(13) == null
            ? null
            : new Origin(row.getString(13), List.of((String[]) row.getArray(14).getArray())));
  }
}
