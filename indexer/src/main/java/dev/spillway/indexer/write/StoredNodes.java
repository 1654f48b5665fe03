package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.NodeStamps;
import dev.spillway.indexer.stamp.Stamp;
import dev.spillway.indexer.stamp.StoredStamps;
import dev.spillway.indexer.tree.Tree;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Finds what the database already has for some keys, and keeps other writers off it. */
final class StoredNodes {
  /** A sync by the jobs from one order to another. */
  private record Synced(long first, long last) {}

  private final Writing writing;
  private final Handle handle;
  private final RunningJob job;
  private final Identity identity;
  private Optional<Synced> sync = Optional.empty();
  private boolean anyEdited;

  StoredNodes(Writing writing, Identity identity) {
    this.writing = writing;
    this.handle = writing.handle();
    this.job = writing.job();
    this.identity = identity;
  }

  /**
   * Locks the collection, and says whether the keys must be looked up. Two writers of one node meet
   * at its row lock or its {@link KeyStripes}, and two creators at the unique index. A delete and
   * an insert of one absent key would meet nowhere, so a writer that deletes has the collection to
   * itself.
   */
  boolean lock(boolean alone, boolean presumeNew) {
    new Tree(handle).lockCollection(identity.collection(), alone);
    sync = nextSync();
    return alone || !presumeNew || sync.isPresent();
  }

  /** Fills in when each key was last deleted and, if they may exist, the nodes' ids and stamps. */
  void lookUp(Map<String, NodeWrite> nodes, boolean mayExist) {
    if (nodes.isEmpty()) {
      return;
    } else if (mayExist) {
      findNodes(nodes);
    }
    // It has deleted each key that had no node at its end.
    sync.ifPresent(
        later ->
            nodes.values().stream()
                .filter(node -> node.createdOrder > later.last())
                .forEach(node -> node.deleted = new Stamp(later.first(), -1)));
    if (identity.keyed()
        && handle
            .select(
                "select exists (select from spillway.tombstone where collection = ?)",
                identity.collection())
            .mapTo(boolean.class)
            .one()) {
      findTombstones(nodes);
    }
    if (!writing.fellows().isEmpty()
        && (sync.isPresent()
            || anyEdited
            || nodes.values().stream()
                .anyMatch(
                    node ->
                        node.deleted.equals(Stamp.EDITED)
                            || node.stamps.isEditedSince(Instant.EPOCH)))) {
      throw new SmallJobs.NotAlike();
    }
  }

  private void findNodes(Map<String, NodeWrite> nodes) {
    List<NodeWrite> found = new ArrayList<>();
    List<StoredStamps> stored =
        handle
            .select(
                "select %1$s, %2$s, created_order, edited < ? from spillway.node where collection = ? and %2$s is not null and %2$s = any(?) for no key update"
                    .formatted(StoredStamps.COLUMNS, identity.column()),
                job.rank(),
                identity.collection(),
                nodes.keySet().toArray(String[]::new))
            .map(
                (row, context) -> {
                  NodeWrite node = requireNonNull(nodes.get(row.getString(6)));
                  node.id = row.getLong(1);
                  node.createdOrder = row.getLong(7);
                  node.edited = row.getBoolean(8);
                  anyEdited |= !row.wasNull();
                  found.add(node);
                  return StoredStamps.read(row);
                })
            .list();
    Iterator<NodeStamps> stamps = writing.resolve(stored).iterator();
    found.forEach(node -> node.stamps = stamps.next());
  }

  /** The first sync after the job that has already ended. */
  private Optional<Synced> nextSync() {
    return handle
        .select(
            "select first_order, last_order from spillway.sync where collection = ? and first_order > ? order by last_order limit 1",
            identity.collection(),
            job.order())
        .map((row, context) -> new Synced(row.getLong(1), row.getLong(2)))
        .findFirst();
  }

  private void findTombstones(Map<String, NodeWrite> nodes) {
    for (Map.Entry<String, Stamp> tombstone :
        handle
            .select(
                "select key, job_order, job_offset, edited >= ? from spillway.tombstone where collection = ? and key = any(?)",
                job.rank(),
                identity.collection(),
                nodes.keySet().toArray(String[]::new))
            .map(
                (row, context) ->
                    Map.entry(
                        row.getString(1),
                        row.getBoolean(4)
                            ? Stamp.EDITED
                            : new Stamp(row.getLong(2), row.getLong(3))))
            .list()) {
      NodeWrite node = requireNonNull(nodes.get(tombstone.getKey()));
      node.deleted =
          node.deleted.isBefore(tombstone.getValue()) ? tombstone.getValue() : node.deleted;
    }
  }
}
