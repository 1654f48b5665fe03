package dev.spillway.indexer.write;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.tree.Node;
import dev.spillway.indexer.tree.Removal;
import dev.spillway.indexer.tree.Tree;
import dev.spillway.indexer.tree.Vacated;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/** Deletes the nodes that a job names, or leaves behind. */
final class Deletes {
  private static final int NODES_NAMED = 20;

  private final Writing writing;
  private final Handle handle;
  private final RunningJob job;
  private final Removal removal;
  private long kept;

  Deletes(Writing writing) {
    this.writing = writing;
    this.handle = writing.handle();
    this.job = writing.job();
    this.removal = new Removal(handle, writing.callbacks(), writing.history());
  }

  /**
   * Deletes the nodes that exist, and leaves a tombstone for every key. A node that a later record
   * has reached loses only what came before the delete.
   *
   * @return the ids of the nodes that have so lost something
   */
  Set<Long> deleteKeys(String collection, List<NodeWrite> nodes) {
    List<NodeWrite> whole = new ArrayList<>();
    LateDeletes late = new LateDeletes(writing);
    for (NodeWrite node : nodes) {
      if (node.stamp.isBefore(node.stamps.newest())) {
        late.add(node.id, node.stamps, node.stamp);
      } else if (node.id != 0) {
        whole.add(node);
      }
    }
    Map<Long, String> refused =
        new HashMap<>(removal.deleteUnlessRefused(whole.stream().map(node -> node.id).toList()));
    refused.putAll(late.write());
    RefusedRows.throwIfAny(nodes, node -> Optional.ofNullable(refused.get(node.id)));
    handle
        .createUpdate(
            """
            insert into spillway.tombstone (collection, key, job_order, job_offset)
            select :collection, key, :order, job_offset from unnest(:keys, :offsets) as u (key, job_offset)
            on conflict (collection, key) do update set job_order = excluded.job_order, job_offset = excluded.job_offset, edited = null
            """)
        .bind("collection", collection)
        .bind("order", job.order())
        .bindArray("keys", String.class, nodes.stream().map(node -> node.identity).toList())
        .bindArray("offsets", Long.class, nodes.stream().map(node -> node.stamp.offset()).toList())
        .execute();
    whole.forEach(NodeWrite::gone);
    return late.changed();
  }

  /**
   * Deletes the nodes whose ids a query finds, unless a later edit keeps them, and returns how many
   * it deleted.
   */
  long deleteAll(String query, Object... values) {
    long[] deleted = {0};
    Ids.inBatches(handle.select(query, values), Removal.AT_ONCE, ids -> deleted[0] += delete(ids));
    return deleted[0];
  }

  /**
   * Deletes the documents and groups that have been left with nothing; see {@link
   * Vacated#takeEmpty}.
   */
  void deleteEmptyGroups(boolean evenWithRejects) {
    List<Long> empty = Vacated.takeEmpty(handle, job.ref().id(), evenWithRejects);
    while (!empty.isEmpty()) {
      delete(empty);
      empty = Vacated.takeEmpty(handle, job.ref().id(), evenWithRejects);
    }
  }

  /** Warns of nodes that have stayed, each with its reason. */
  void warnOfKept(Map<Long, String> refused) {
    List<Long> named = refused.keySet().stream().limit(Math.max(0, NODES_NAMED - kept)).toList();
    for (Node node : new Tree(handle).find(named).values()) {
      job.warn(
          "node "
              + node.id()
              + (node.key() == null ? "" : ", with the key " + Phrases.quote(node.key()) + ",")
              + " is not deleted: "
              + refused.get(node.id()),
          1);
    }
    job.warn(
        "further nodes are not deleted, since a callback or a constraint refused that",
        refused.size() - named.size());
    kept += refused.size();
  }

  private long delete(List<Long> ids) {
    record Found(long id, boolean mayGo, boolean edited) {}
    List<Found> found =
        handle
            .select(
                "select id, %s, edited is not null from spillway.node where id = any(?) order by id for update"
                    .formatted(job.isNotEditedLater()),
                new Ids(ids))
            .map((row, context) -> new Found(row.getLong(1), row.getBoolean(2), row.getBoolean(3)))
            .list();
    List<Long> going = found.stream().filter(Found::mayGo).map(Found::id).toList();
    Map<Long, String> refused = removal.deleteUnlessRefused(going);
    warnOfKept(refused);
    job.warn(Warnings.EDIT_KEPT, found.size() - going.size());
    job.warn(
        Warnings.EDIT_REPLACED,
        found.stream()
            .filter(node -> node.mayGo() && node.edited() && !refused.containsKey(node.id()))
            .count());
    return (long) going.size() - refused.size();
  }
}
