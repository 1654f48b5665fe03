package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.Counts.Outcome;
import dev.spillway.indexer.job.RunningJob;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Applies rows to the nodes of one collection. A statement can write a node only once, so the rows
 * go in rounds with one row for each key; a run of like rows for one key is folded into its last.
 */
final class Merge {
  private final Sql sql;
  private final RunningJob job;
  private final Identity identity;
  private final Map<String, Category> categories;
  private final Map<String, NodeWrite> nodes;
  private final Counts counts = new Counts();
  private int round;

  private Merge(
      Sql sql, RunningJob job, Identity identity, Map<String, Category> categories, int rows) {
    this.sql = sql;
    this.job = job;
    this.identity = identity;
    this.categories = categories;
    this.nodes = new HashMap<>(2 * rows);
  }

  /**
   * Writes rows that are in their order of arrival, and says what became of them.
   *
   * @param presumeNew see {@link StoredNodes#lookUp}
   */
  static Counts apply(
      Sql sql,
      RunningJob job,
      Identity identity,
      List<Row> rows,
      Map<String, Category> categories,
      boolean presumeNew)
      throws SQLException {
    Merge merge = new Merge(sql, job, identity, categories, rows.size());
    List<Map.Entry<NodeWrite, Row>> waiting = new ArrayList<>(rows.size());
    boolean deletes = false;
    for (Row row : rows) {
      deletes |= deletes(row);
      waiting.add(
          Map.entry(
              merge.nodes.computeIfAbsent(identity.of(row.key(), job.ref()), NodeWrite::new), row));
    }
    new StoredNodes(sql, identity).lookUp(merge.nodes, deletes, presumeNew);
    for (; !waiting.isEmpty(); merge.round++) {
      waiting = merge.writeRound(waiting);
    }
    return merge.counts;
  }

  /** Returns the rows that must wait for the next round. */
  private List<Map.Entry<NodeWrite, Row>> writeRound(List<Map.Entry<NodeWrite, Row>> rows)
      throws SQLException {
    List<NodeWrite> writes = new ArrayList<>(rows.size());
    List<Map.Entry<NodeWrite, Row>> waiting = new ArrayList<>();
    for (Map.Entry<NodeWrite, Row> entry : rows) {
      NodeWrite node = entry.getKey();
      Row row = entry.getValue();
      Stamp stamp = new Stamp(job.order(), job.firstOffset() + row.offset());
      boolean likeLast = node.last != null && !deletes(row) && node.last.kind().equals(row.kind());
      if (stamp.isBefore(node.stamp)) {
        counts.add(Outcome.SUPERSEDED, 1);
      } else if (node.round == round && (node.blockedIn == round || !likeLast || !node.counted)) {
        node.blockedIn = round;
        waiting.add(entry);
      } else {
        if (node.round != round) {
          writes.add(node);
        }
        count(node, row, likeLast);
        node.last = row;
        node.stamp = stamp;
        node.round = round;
      }
    }
    write(writes);
    return waiting;
  }

  private void count(NodeWrite node, Row row, boolean likeLast) {
    node.counted = true;
    if (likeLast) {
      counts.add(row.saysTheSameAs(node.row()) ? Outcome.UNCHANGED : Outcome.UPDATED, 1);
    } else if (deletes(row)) {
      counts.add(node.id == 0 ? Outcome.UNCHANGED : Outcome.DELETED, 1);
    } else if (node.id == 0) {
      counts.add(Outcome.CREATED, 1);
    } else {
      node.counted = false;
    }
  }

  private void write(List<NodeWrite> writes) throws SQLException {
    // Rows of one kind share one instance of it, which is quicker to tell apart than by equals.
    Map<RecordKind, List<NodeWrite>> byKind = new LinkedHashMap<>();
    IdentityHashMap<RecordKind, List<NodeWrite>> byInstance = new IdentityHashMap<>();
    for (NodeWrite node : writes) {
      byInstance
          .computeIfAbsent(
              node.row().kind(), kind -> byKind.computeIfAbsent(kind, unused -> new ArrayList<>()))
          .add(node);
    }
    for (Map.Entry<RecordKind, List<NodeWrite>> entry : byKind.entrySet()) {
      RecordKind kind = entry.getKey();
      if (kind.action() == RecordKind.Action.DELETE) {
        new Deletes(sql).deleteKeys(identity.collection(), entry.getValue());
        continue;
      }
      List<TableRows> tables = TableRows.of(kind, requireNonNull(categories.get(kind.category())));
      List<NodeWrite> absent = new ArrayList<>(entry.getValue().size());
      List<NodeWrite> present = new ArrayList<>();
      for (NodeWrite node : entry.getValue()) {
        (node.id == 0 ? absent : present).add(node);
      }
      new Inserts(sql, job, identity, tables).insert(absent);
      Set<Long> changed = new Updates(sql, job, kind, tables).update(present);
      present.stream()
          .filter(node -> !node.counted)
          .forEach(
              node ->
                  counts.add(changed.contains(node.id) ? Outcome.UPDATED : Outcome.UNCHANGED, 1));
    }
  }

  private static boolean deletes(Row row) {
    return row.kind().action() == RecordKind.Action.DELETE;
  }
}
