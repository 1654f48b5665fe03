package dev.spillway.indexer.tree;

import dev.spillway.common.api.Internal;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.CategoryRows;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.history.History;
import dev.spillway.indexer.history.Part;
import dev.spillway.indexer.stamp.Mentions;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** Deletes nodes, with their versions and their rows in every category. */
@Internal
public final class Removal {
  /** How many nodes are best deleted at a time. */
  public static final int AT_ONCE = 20_000;

  private static final int AT_ONCE_FOR_CALLBACKS = 1000;

  private final Handle handle;
  private final Callbacks callbacks;
  private final History history;

  /** For deletes that no job makes. */
  public Removal(Handle handle, Callbacks callbacks) {
    this(handle, callbacks, History.none(handle));
  }

  public Removal(Handle handle, Callbacks callbacks, History history) {
    this.handle = handle;
    this.history = history;
    this.callbacks = callbacks;
  }

  /**
   * Deletes those of some nodes that no callback refuses and no constraint of the user's holds, and
   * returns why each of the others stays.
   */
  public Map<Long, String> deleteUnlessRefused(List<Long> ids) {
    if (callbacks.areNone()) {
      return deleteUnlessHeld(ids);
    }
    Map<Long, String> refused = new TreeMap<>();
    for (int from = 0; from < ids.size(); from += AT_ONCE_FOR_CALLBACKS) {
      List<NodeChange> changes =
          handle
              .select(
                  Node.SELECT + "where n.id = any(?) for update of n",
                  new Ids(ids.subList(from, Math.min(ids.size(), from + AT_ONCE_FOR_CALLBACKS))))
              .map((row, context) -> Node.read(row).asChange())
              .list();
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
          handle);
    }
    return refused;
  }

  /**
   * A node may be held only by another of them, so those that stay are tried again for as long as
   * more go.
   */
  private Map<Long, String> deleteUnlessHeld(List<Long> ids) {
    Map<Long, String> held = new TreeMap<>();
    deleteInHalves(ids, held);
    return held.isEmpty() || held.size() == ids.size()
        ? held
        : deleteUnlessHeld(List.copyOf(held.keySet()));
  }

  private void deleteInHalves(List<Long> ids, Map<Long, String> held) {
    Optional<JdbiException> error =
        ids.isEmpty() ? Optional.empty() : Transactions.unlessRefused(handle, () -> delete(ids));
    if (error.isEmpty()) {
      return;
    }
    List<Long> known = ids.size() == 1 ? ids : ForeignKeys.held(handle, error.get(), ids);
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
  public long deleteAll(String doomed, @Nullable Instant at) {
    Tree tree = new Tree(handle);
    tree.lockShape();
    Transactions.useIndexes(handle);
    handle.execute(
        """
        create temporary table doomed as select row_number() over (order by depth desc, id) as place, id from (%s) found (id, depth);
        create index on pg_temp.doomed (place);
        analyze pg_temp.doomed;
        select from spillway.node join pg_temp.doomed using (id) where parent_id = 2000 and collection is null for update of node
        """
            .formatted(doomed));
    tree.checkNoJobLoadsInto("select id from pg_temp.doomed");
    for (String collection :
        handle
            .select(
                "select distinct collection from spillway.node join pg_temp.doomed using (id) where key is not null order by 1")
            .mapTo(String.class)
            .list()) {
      tree.lockCollection(collection, true);
    }
    if (at != null) {
      handle.execute(
          """
        insert into spillway.tombstone (collection, key, job_order, job_offset, edited)
        select collection, key, job_order, job_offset, ? from spillway.node join pg_temp.doomed using (id) where key is not null
        on conflict (collection, key) do update set job_order = excluded.job_order, job_offset = excluded.job_offset, edited = excluded.edited
        """,
          at);
    }
    long count = handle.select("select count(*) from pg_temp.doomed").mapTo(long.class).one();
    for (long after = 0; after < count; after += AT_ONCE) {
      List<Long> ids =
          handle
              .select(
                  "select id from pg_temp.doomed where place > ? and place <= ? order by place",
                  after,
                  after + AT_ONCE)
              .mapTo(long.class)
              .list();
      Optional<Map.Entry<Long, String>> refused =
          deleteUnlessRefused(ids).entrySet().stream().findFirst();
      if (refused.isPresent()) {
        throw Failure.conflict("node " + refused.get().getKey() + ": " + refused.get().getValue());
      }
    }
    handle.execute("drop table pg_temp.doomed");
    return count;
  }

  /**
   * The nodes are locked first, since an edit that holds one may still be adding rows for it. They
   * go last, since the user may have given those rows a foreign key.
   */
  private void delete(List<Long> ids) {
    Ids array = new Ids(ids);
    handle.execute(
        "select count(*) from (select from spillway.node where id = any(?) for update) locked",
        array);
    history.before(Part.NODE, ids);
    history.mayChange(
        Part.VERSIONS, "select node_id from spillway.version where node_id = any(?)", array);
    for (Category category : RegionMap.ofNodes(handle, ids)) {
      history.before(category, ids);
      CategoryRows.remove(handle, category, ids);
    }
    Map<Long, Long> parents = new HashMap<>();
    handle
        .select("delete from spillway.node where id = any(?) returning id, parent_id", array)
        .map((row, context) -> Map.entry(row.getLong(1), row.getLong(2)))
        .forEach(link -> parents.put(link.getKey(), link.getValue()));
    new Mentions(handle).forget(ids);
    moveChildrenUp(array, parents);
    Map<Long, Long> losses =
        parents.values().stream()
            .filter(parent -> !parents.containsKey(parent))
            .collect(Collectors.groupingBy(parent -> parent, Collectors.counting()));
    handle.execute(
        "select spillway.count_children(parent, -lost) from unnest(?, ?) u (parent, lost)",
        new Ids(losses.keySet()),
        new Ids(losses.values()));
    Vacated.mark(handle, losses.keySet());
    handle.execute(
        "delete from spillway.child_count where parent_id = any(?); delete from spillway.version where node_id = any(?)",
        array,
        array);
  }

  /**
   * A record that deletes a node says nothing of what is in it, so that goes to the nearest node
   * that stays.
   */
  private void moveChildrenUp(Ids deleted, Map<Long, Long> parents) {
    Map<Long, Long> heirs = new HashMap<>();
    for (long gone :
        handle
            .select(
                "select distinct parent_id from spillway.node where parent_id = any(?)", deleted)
            .mapTo(long.class)
            .list()) {
      long heir = gone;
      while (parents.containsKey(heir)) {
        heir = parents.get(heir);
      }
      heirs.put(gone, heir);
    }
    if (!heirs.isEmpty()) {
      new Tree(handle)
          .move(
              history,
              "select id, heir from unnest(?, ?) u (gone, heir) join spillway.node on parent_id = gone",
              new Ids(heirs.keySet()),
              new Ids(heirs.values()));
    }
  }
}
