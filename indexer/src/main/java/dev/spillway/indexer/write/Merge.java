package dev.spillway.indexer.write;

import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.Counts.Outcome;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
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
  private final RunningJob job;

  private final KindWriter writer;
  private final Map<String, NodeWrite> nodes;
  private final Written written = new Written();
  private final Counts counts = written.counts();
  private int round;

  private Merge(RunningJob job, KindWriter writer, int rows) {
    this.job = job;

    this.writer = writer;
    this.nodes = new HashMap<>(2 * rows);
  }

  /**
   * Writes rows that are in their order of arrival, and says what became of them.
   *
   * @param presumeNew see {@link StoredNodes#lookUp}
   */
  static Written apply(
      Sql sql,
      RunningJob job,
      Identity identity,
      List<Row> rows,
      KindWriter writer,
      boolean presumeNew)
      throws SQLException {
    Merge merge = new Merge(job, writer, rows.size());
    List<Map.Entry<NodeWrite, Row>> waiting = new ArrayList<>(rows.size());
    boolean deletes = false;
    for (Row row : rows) {
      deletes |= deletes(row);
      waiting.add(
          Map.entry(
              merge.nodes.computeIfAbsent(identity.of(row.key(), job.ref()), NodeWrite::new), row));
    }
    new StoredNodes(sql, job, identity).lookUp(merge.nodes, deletes, presumeNew);
    for (; !waiting.isEmpty(); merge.round++) {
      waiting = merge.writeRound(waiting);
    }
    return merge.written;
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
      boolean likeLast =
          node.last != null
              && !deletes(row)
              && node.last.kind().equals(row.kind())
              && writer.mayFold(row.kind());
      if (stamp.isBefore(node.stamp)) {
        counts.add(Outcome.SUPERSEDED, 1);
        written.warn(Warnings.EDIT_KEPT, node.stamp.equals(Stamp.EDITED) ? 1 : 0);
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
      List<NodeWrite> existing = entry.getValue().stream().filter(node -> node.id != 0).toList();
      Set<Long> changed = writer.write(entry.getKey(), entry.getValue());
      for (NodeWrite node : existing) {
        if (!node.counted) {
          counts.add(changed.contains(node.id) ? Outcome.UPDATED : Outcome.UNCHANGED, 1);
        }
        if (node.edited && (node.id == 0 || changed.contains(node.id))) {
          written.warn(Warnings.EDIT_REPLACED, 1);
          node.edited = false;
        }
      }
    }
  }

  private static boolean deletes(Row row) {
    return row.kind().action() == RecordKind.Action.DELETE;
  }
}
