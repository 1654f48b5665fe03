package dev.spillway.indexer.extended;

import dev.spillway.indexer.category.Indexes;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.TableLocks;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * One trigram index on {@code spillway.node}. All categories share that table, and an index cannot
 * ask for a node's categories. So each covers one collection or subtype, and costs other loads
 * nothing.
 *
 * @param collection empty for the nodes that have none, and for a subtype
 * @param subtype {@link #ANY_SUBTYPE} unless it is for one
 */
record ExtendedIndex(
    ExtendedPath path, String collection, int subtype, String name, boolean built) {
  static final int ANY_SUBTYPE = -1;

  static final String NAME_START = "extended_data ";

  /** SQL for the name of a row's index. Categories that share a collection share its index. */
  static final String NAME =
      "('"
          + NAME_START
          + "' || left(encode(sha256(convert_to(json_build_array(path, collection, subtype)::text, 'UTF8')), 'hex'), 24))";

  /** Those of the rows of {@code spillway.extended_index} for which a condition holds. */
  static List<ExtendedIndex> where(Handle handle, String condition, Object... values) {
    return handle
        .select(
            """
            select distinct path, collection, subtype, %1$s,
                   exists (select from pg_index where indexrelid = to_regclass(format('spillway.%%I', %1$s)) and indisvalid)
            from spillway.extended_index where %2$s order by 1, 2, 3
            """
                .formatted(NAME, condition),
            values)
        .map(
            (row, context) ->
                new ExtendedIndex(
                    new ExtendedPath(row.getString(1)),
                    row.getString(2),
                    row.getInt(3),
                    row.getString(4),
                    row.getBoolean(5)))
        .list();
  }

  /** SQL for whether it has the row called {@code n}. */
  String covers() {
    if (subtype != ANY_SUBTYPE) {
      return "n.subtype = " + subtype;
    }
    return collection.isEmpty()
        ? "n.collection is null"
        : "n.collection = " + Identifiers.literal(collection);
  }

  /** All writers of nodes wait from here until the transaction ends. */
  void build(Handle handle) {
    String operators = Indexes.trigrams(handle);
    String quoted = Identifiers.quote(name);
    TableLocks.take(
        handle,
        "index ExtendedData",
        List.of("spillway.node"),
        0,
        "",
        () -> handle.execute("lock table spillway.node in share mode"));
    // A removal that was cut short leaves an index that nothing can use.
    if (handle
        .select(
            "select exists (select from pg_index where indexrelid = to_regclass(?) and not indisvalid)",
            "spillway." + quoted)
        .mapTo(boolean.class)
        .one()) {
      handle.execute("drop index spillway." + quoted);
    }
    handle.execute(
        "create index if not exists %s on spillway.node using gin (spillway.leaves(extended_data, %s) %s) where %s"
            .formatted(quoted, path.sql(), operators, covers().substring("n.".length())));
  }
}
