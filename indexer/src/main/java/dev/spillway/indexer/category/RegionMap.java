package dev.spillway.indexer.category;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.failure.Suggestion;
import dev.spillway.common.row.AttributeType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Reads the region map, and locks categories against change. */
public final class RegionMap {
  /** The first key of the advisory locks on categories. */
  private static final int CATEGORY_LOCKS = 0x5350_0001;

  private final Handle handle;

  public RegionMap(Handle handle) {
    this.handle = handle;
  }

  public Optional<Category> find(String name) {
    return handle
        .select("select catid, table_name from spillway.category where catname = ?", name)
        .map((row, context) -> Map.entry(row.getInt(1), row.getString(2)))
        .findOne()
        .map(
            found -> new Category(found.getKey(), name, found.getValue(), regions(found.getKey())));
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
  public Category requireAlone(String name) {
    lockForChange(name.replace('\0', '?'));
    return require(name);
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
    handle.execute("select pg_advisory_xact_lock_shared(?, hashtext(?))", CATEGORY_LOCKS, name);
    return find(name);
  }

  /** The tables of all categories and sets, without the schema. */
  public List<String> tables() {
    return handle
        .select(
            "select table_name from spillway.category union select table_name from spillway.catregionmap order by 1")
        .mapTo(String.class)
        .list();
  }

  /** Waits for every writer of a category, and keeps new ones out until the transaction ends. */
  void lockForChange(String name) {
    handle.execute("select pg_advisory_xact_lock(?, hashtext(?))", CATEGORY_LOCKS, name);
  }

  private List<Region> regions(int category) {
    return handle
        .select(
            """
            select attrid, coalesce(setname, ''), attrname, type, many, table_name, coalesce(column_name, ''), indexed
            from spillway.catregionmap where catid = ? order by attrid
            """,
            category)
        .map(
            (row, context) ->
                new Region(
                    row.getInt(1),
                    row.getString(2),
                    row.getString(3),
                    new ColumnType(
                        AttributeType.ofLabel(row.getString(4)).orElseThrow(), row.getBoolean(5)),
                    row.getString(6),
                    row.getString(7),
                    row.getBoolean(8)))
        .list();
  }
}
