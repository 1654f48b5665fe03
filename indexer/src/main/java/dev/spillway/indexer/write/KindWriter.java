package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Unpacked;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.callback.NodeCallback;
import dev.spillway.indexer.callback.NodeChange;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.tree.Node;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes rows of one kind, each to a node of its own, and tells the callbacks. */
final class KindWriter {
  private final Sql sql;
  private final RunningJob job;
  private final Identity identity;
  private final Map<String, Category> categories;
  private final Callbacks callbacks;

  KindWriter(
      Sql sql,
      RunningJob job,
      Identity identity,
      Map<String, Category> categories,
      Callbacks callbacks) {
    this.sql = sql;
    this.job = job;
    this.identity = identity;
    this.categories = categories;
    this.callbacks = callbacks;
  }

  /**
   * Whether the last of several such rows for one key does all that they would. Versions add up,
   * and a callback may refuse the last.
   */
  boolean mayFold(RecordKind kind) {
    return callbacks.areNone() && kind.properties().isEmpty();
  }

  /** Returns the ids of the nodes that existed and have changed. */
  Set<Long> write(RecordKind kind, List<NodeWrite> nodes) throws SQLException {
    if (kind.action() == RecordKind.Action.DELETE) {
      new Deletes(sql, callbacks).deleteKeys(identity.collection(), nodes);
      return Set.of();
    }
    List<TableRows> tables = TableRows.of(kind, requireNonNull(categories.get(kind.category())));
    List<NodeWrite> absent = new ArrayList<>(nodes.size());
    List<NodeWrite> present = new ArrayList<>();
    for (NodeWrite node : nodes) {
      (node.id == 0 ? absent : present).add(node);
    }
    Map<NodeWrite, NodeChange> creates = before(NodeCallback.Action.CREATE, absent);
    Map<NodeWrite, NodeChange> updates = before(NodeCallback.Action.UPDATE, present);
    new Inserts(sql, job, identity, tables).insert(absent);
    Set<Long> changed = new Updates(sql, job, kind, tables).update(present);
    if (!kind.properties().isEmpty()) {
      changed.addAll(new NodeProperties(sql, kind).write(nodes));
    }
    creates.forEach((node, change) -> change.created(node.id));
    callbacks.after(NodeCallback.Action.CREATE, List.copyOf(creates.values()), sql);
    callbacks.after(
        NodeCallback.Action.UPDATE,
        updates.values().stream().filter(change -> changed.contains(change.id())).toList(),
        sql);
    return changed;
  }

  private Map<NodeWrite, NodeChange> before(NodeCallback.Action action, List<NodeWrite> nodes)
      throws SQLException {
    if (callbacks.areNone() || nodes.isEmpty()) {
      return Map.of();
    }
    Map<Long, Node> stored = new HashMap<>();
    sql.list(
            Node.SELECT
                + "where n.id = any("
                + Sql.array(nodes.stream().map(node -> node.id).filter(id -> id != 0).toList())
                + ")",
            Node::read)
        .forEach(node -> stored.put(node.id(), node));
    Map<NodeWrite, NodeChange> changes = new LinkedHashMap<>();
    nodes.forEach(node -> changes.put(node, change(node, stored.get(node.id))));
    callbacks.before(action, List.copyOf(changes.values()));
    RefusedRows.throwIfAny(nodes, node -> requireNonNull(changes.get(node)).refusal());
    changes.forEach(
        (node, change) -> node.extendedData = change.changedExtendedData().orElse(null));
    return changes;
  }

  private NodeChange change(NodeWrite node, @Nullable Node stored) {
    RecordKind kind = node.row().kind();
    Unpacked row = node.row().unpack();
    return new NodeChange(
        node.id,
        identity.collection(),
        identity.keyed() ? node.identity : null,
        stored == null || kind.sets(RecordKind.NodeProperty.NAME) ? row.name() : stored.name(),
        stored == null || kind.sets(RecordKind.NodeProperty.EXTENDED_DATA)
            ? row.extendedData()
            : stored.extendedDataJson(),
        Map.of(kind.category(), row.attributes()));
  }
}
