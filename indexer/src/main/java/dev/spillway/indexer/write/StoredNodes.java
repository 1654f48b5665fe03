package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Tree;
import java.time.Instant;
import java.util.Map;
import org.jdbi.v3.core.Handle;

/** Finds what the database already has for some keys, and keeps other writers off it. */
final class StoredNodes {
  private final Handle handle;
  private final Tree tree;
  private final RunningJob job;
  private final Identity identity;

  StoredNodes(Sql sql, RunningJob job, Identity identity) {
    this.handle = sql.handle();
    this.tree = new Tree(sql);
    this.job = job;
    this.identity = identity;
  }

  /**
   * Fills in the ids and stamps of the nodes, and the stamps of the tombstones. Two writers of one
   * node meet at its row lock, and two creators at the unique index. A delete and an insert of one
   * absent key would meet nowhere, so a writer that deletes has the collection to itself.
   *
   * @param presumeNew whether to take it that no key has a node, which the unique index then checks
   */
  void lookUp(Map<String, NodeWrite> nodes, boolean willDelete, boolean presumeNew) {
    tree.lockCollection(identity.collection(), willDelete);
    handle
        .select("select job_order from spillway.floor where collection = ?", identity.collection())
        .mapTo(Long.class)
        .findOne()
        .ifPresent(floor -> nodes.values().forEach(node -> node.stamp = new Stamp(floor, -1)));
    if (willDelete || !presumeNew) {
      find(
          "select %1$s, job_order, job_offset, id, edited from spillway.node where collection = :collection and %1$s is not null and %1$s = any(:keys) for no key update"
              .formatted(identity.column()),
          nodes);
    }
    if (identity.keyed()
        && handle
            .select(
                "select exists (select from spillway.tombstone where collection = ?)",
                identity.collection())
            .mapTo(Boolean.class)
            .one()) {
      find(
          "select key, job_order, job_offset, 0, edited from spillway.tombstone where collection = :collection and key = any(:keys)",
          nodes);
    }
  }

  private void find(String query, Map<String, NodeWrite> nodes) {
    String[] keys = nodes.keySet().toArray(String[]::new);
    handle
        .createQuery(query)
        .bind("collection", identity.collection())
        .bind("keys", (position, statement, context) -> statement.setObject(position, keys))
        .reduceResultSet(
            nodes,
            (all, row, context) -> {
              NodeWrite node = requireNonNull(all.get(row.getString(1)));
              Instant edited = Sql.instant(row, "edited");
              node.edited |= edited != null && row.getLong(4) != 0;
              Stamp stamp =
                  edited == null || edited.isBefore(job.rank())
                      ? new Stamp(row.getLong(2), row.getLong(3))
                      : Stamp.EDITED;
              node.stamp = node.stamp.isBefore(stamp) ? stamp : node.stamp;
              node.id = Math.max(node.id, row.getLong(4));
              return all;
            });
  }
}
