package dev.spillway.indexer.tree;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.database.SqlErrors;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Deletes nodes, with their versions and their rows in every category. */
@Internal
public final class Removal {
  /** How many nodes are best deleted at a time. */
  public static final int AT_ONCE = 20_000;

  private static final int AT_ONCE_FOR_CALLBACKS = 1000;

  private final Sql sql;
  private final Callbacks callbacks;

  public Removal(Sql sql, Callbacks callbacks) {
    this.sql = sql;
    this.callbacks = callbacks;
  }

  /**
   * Deletes those of some nodes that no callback refuses and no constraint of the user's holds, and
   * returns why each of the others stays.
   */
  public Map<Long, String> deleteUnlessRefused(List<Long> ids) throws SQLException {
    if (callbacks.areNone()) {
      return deleteUnlessHeld(ids);
    }
    Map<Long, String> refused = new TreeMap<>();
    for (int from = 0; from < ids.size(); from += AT_ONCE_FOR_CALLBACKS) {
      List<NodeChange> changes =
          sql.list(
              Node.SELECT
                  + "where n.id = any("
                  + Sql.array(ids.subList(from, Math.min(ids.size(), from + AT_ONCE_FOR_CALLBACKS)))
                  + ") for update of n",
              row -> Node.read(row).asChange());
      callbacks.before(NodeCallback.Action.DELETE, changes);
      changes.forEach(change -> change.refusal().ifPresent(why -> refused.put(change.id(), why)));
      refused.putAll(
          deleteUnlessHeld(
              changes.stream()
                  .map(NodeChange::id)
                  .filter(id -> !refused.containsKey(id))
                  .toList()));
      callbacks.after(
          NodeCallback.Action.DELETE,
          changes.stream().filter(change -> !refused.containsKey(change.id())).toList(),
          sql);
    }
    return refused;
  }

  /**
   * A node may be held only by another of them, so those that stay are tried again for as long as
   * more go.
   */
  private Map<Long, String> deleteUnlessHeld(List<Long> ids) throws SQLException {
    Map<Long, String> held = new TreeMap<>();
    deleteInHalves(ids, held);
    return held.isEmpty() || held.size() == ids.size()
        ? held
        : deleteUnlessHeld(List.copyOf(held.keySet()));
  }

  private void deleteInHalves(List<Long> ids, Map<Long, String> held) throws SQLException {
    Optional<SQLException> error =
        ids.isEmpty() ? Optional.empty() : sql.unlessRefused(() -> delete(ids));
    if (error.isEmpty()) {
      return;
    }
    List<Long> known = ids.size() == 1 ? ids : ForeignKeys.held(sql, error.get(), ids);
    known.forEach(id -> held.put(id, SqlErrors.refusal(error.get())));
    if (known.isEmpty()) {
      deleteInHalves(ids.subList(0, ids.size() / 2), held);
      deleteInHalves(ids.subList(ids.size() / 2, ids.size()), held);
    } else {
      deleteInHalves(ids.stream().filter(id -> !held.containsKey(id)).toList(), held);
    }
  }

  /**
   * Deletes all the nodes that a query finds, or none, and returns how many they were.
   *
   * @param doomed SQL for rows of an id and a depth; the deepest go first
   * @param at the deletes outrank the jobs that were submitted before this time; null to leave no
   *     trace of them
   */
  public long deleteAll(String doomed, @Nullable Instant at) throws SQLException {
    Tree tree = new Tree(sql);
    tree.lockShape();
    sql.useIndexes();
    sql.run(
        """
        create temporary table doomed as select row_number() over (order by depth desc, id) as place, id from (%s) found (id, depth);
        create index on pg_temp.doomed (place);
        analyze pg_temp.doomed;
        select from spillway.node join pg_temp.doomed using (id) where parent_id = 2000 and collection is null for update of node
        """
            .formatted(doomed));
    tree.checkNoJobLoadsInto("select id from pg_temp.doomed");
    for (String collection :
        sql.list(
            "select distinct collection from spillway.node join pg_temp.doomed using (id) where key is not null order by 1",
            row -> row.getString(1))) {
      tree.lockCollection(collection, true);
    }
    if (at != null) {
      sql.update(
          """
        insert into spillway.tombstone (collection, key, job_order, job_offset, edited)
        select collection, key, job_order, job_offset, ? from spillway.node join pg_temp.doomed using (id) where key is not null
        on conflict (collection, key) do update set job_order = excluded.job_order, job_offset = excluded.job_offset, edited = excluded.edited
        """,
          at);
    }
    long count = sql.number("select count(*) from pg_temp.doomed");
    for (long after = 0; after < count; after += AT_ONCE) {
      List<Long> ids =
          sql.list(
              "select id from pg_temp.doomed where place > ? and place <= ? order by place",
              row -> row.getLong(1),
              after,
              after + AT_ONCE);
      Optional<Map.Entry<Long, String>> refused =
          deleteUnlessRefused(ids).entrySet().stream().findFirst();
      if (refused.isPresent()) {
        throw Failure.conflict("node " + refused.get().getKey() + ": " + refused.get().getValue());
      }
    }
    sql.run("drop table pg_temp.doomed");
    return count;
  }

  /**
   * The nodes are locked first, since an edit that holds one may still be adding rows for it. They
   * go last, since the user may have given those rows a foreign key.
   */
  private void delete(List<Long> ids) throws SQLException {
    String array = Sql.array(ids);
    sql.run(
        "select count(*) from (select from spillway.node where id = any("
            + array
            + ") for update) locked");
    for (Category category : RegionMap.ofNodes(sql, ids)) {
      CategoryRows.remove(sql, category, array);
    }
    Map<Long, Long> parents = new HashMap<>();
    sql.list(
            "delete from spillway.node where id = any(" + array + ") returning id, parent_id",
            row -> Map.entry(row.getLong(1), row.getLong(2)))
        .forEach(link -> parents.put(link.getKey(), link.getValue()));
    moveChildrenUp(array, parents);
    Map<Long, Long> losses =
        parents.values().stream()
            .filter(parent -> !parents.containsKey(parent))
            .collect(Collectors.groupingBy(parent -> parent, Collectors.counting()));
    sql.run(
        "select spillway.count_children(parent, -lost) from unnest(%s, %s) u (parent, lost)"
            .formatted(Sql.array(losses.keySet()), Sql.array(losses.values())));
    sql.run(
        "delete from spillway.child_count where parent_id = any(%1$s); delete from spillway.version where node_id = any(%1$s)"
            .formatted(array));
  }

  /**
   * A record that deletes a node says nothing of what is in it, so that goes to the nearest node
   * that stays.
   */
  private void moveChildrenUp(String deleted, Map<Long, Long> parents) throws SQLException {
    Map<Long, Long> heirs = new HashMap<>();
    for (long gone :
        sql.list(
            "select distinct parent_id from spillway.node where parent_id = any(" + deleted + ")",
            row -> row.getLong(1))) {
      long heir = gone;
      while (parents.containsKey(heir)) {
        heir = parents.get(heir);
      }
      heirs.put(gone, heir);
    }
    if (!heirs.isEmpty()) {
      new Tree(sql)
          .move(
              "select id, heir from unnest(%s, %s) u (gone, heir) join spillway.node on parent_id = gone"
                  .formatted(Sql.array(heirs.keySet()), Sql.array(heirs.values())));
    }
  }
}
