package dev.spillway.indexer.write;

import dev.spillway.common.row.RecordHash;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.Counts.Outcome;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.job.Warnings;
import dev.spillway.indexer.stamp.FieldSet;
import dev.spillway.indexer.stamp.FieldSets;
import dev.spillway.indexer.stamp.Mention;
import dev.spillway.indexer.stamp.Stamp;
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
  private final Writing writing;
  private final RunningJob job;
  private final FieldSets fieldSets;
  private final GroupNodes groups;
  private final KindWriter writer;
  private final Unchanged unchanged;
  private final Written written = new Written();
  private final Counts counts = written.counts();

  /** Rows of one kind share one instance of it, which is quicker to tell apart than by equals. */
  private final IdentityHashMap<RecordKind, FieldSet> fieldsOfKind = new IdentityHashMap<>();

  private int round;

  private Merge(
      Writing writing, Identity identity, Map<String, Category> categories, List<Row> rows) {
    this.writing = writing;
    this.job = writing.job();
    this.fieldSets = writing.fieldSets();
    this.groups = writing.groups();
    this.writer = new KindWriter(writing, identity, categories, written);
    this.unchanged = new Unchanged(writing, identity.collection(), categories, rows, counts);
  }

  /**
   * Writes rows that are in their order of arrival, and says what became of them.
   *
   * @param presumeNew whether to take it that no key has a node, which the unique index then checks
   */
  static Written apply(
      Writing writing,
      Identity identity,
      Map<String, Category> categories,
      List<Row> rows,
      boolean presumeNew) {
    Merge merge = new Merge(writing, identity, categories, rows);
    StoredNodes stored = new StoredNodes(writing, identity);
    writing.mentions().discard();
    boolean allNew = presumeNew && rows.stream().allMatch(row -> row.confirmedNode() == 0);
    boolean alone =
        rows.stream().anyMatch(Merge::deletes)
            || (!allNew && identity.keyed() && categories.size() > KeyStripes.MOST_COLLECTIONS);
    boolean looksUp = stored.lock(alone, allNew);
    List<Row> left = looksUp && identity.keyed() ? merge.unchanged.without(rows, alone) : rows;
    Map<String, NodeWrite> nodes = new HashMap<>(2 * left.size());
    List<Map.Entry<NodeWrite, Row>> waiting = new ArrayList<>(left.size());
    for (Row row : left) {
      GroupLink link = identity.keyed() ? null : writing.groups().linkOf(row);
      String known =
          link == null
              ? identity.of(row.key(), writing.jobOf(row).ref())
              : link.origin(writing.job().ref());
      waiting.add(Map.entry(nodes.computeIfAbsent(known, NodeWrite::new), row));
    }
    stored.lookUp(nodes, looksUp);
    for (; !waiting.isEmpty(); merge.round++) {
      waiting = merge.writeRound(waiting);
    }
    writing.mentions().store(() -> merge.job.unfinishedSyncsBefore(Long.MAX_VALUE));
    return merge.written;
  }

  /** Returns the rows that must wait for the next round. */
  private List<Map.Entry<NodeWrite, Row>> writeRound(List<Map.Entry<NodeWrite, Row>> rows) {
    List<NodeWrite> writes = new ArrayList<>(rows.size());
    List<Map.Entry<NodeWrite, Row>> waiting = new ArrayList<>();
    for (Map.Entry<NodeWrite, Row> entry : rows) {
      NodeWrite node = entry.getKey();
      Row row = entry.getValue();
      Stamp stamp = writing.stampOf(row);
      boolean likeLast =
          node.last != null
              && !deletes(row)
              && node.last.kind().equals(row.kind())
              && node.lost.isEmpty()
              && !stamp.isBefore(node.stamps.newest())
              && writer.mayFold(row.kind());
      noteOvertaking(node, row, stamp);
      if (isInVain(node, row, stamp)) {
        writing.count(row, Outcome.SUPERSEDED, counts);
      } else if (node.round == round && (node.blockedIn == round || !likeLast || !node.counted)) {
        node.blockedIn = round;
        waiting.add(entry);
      } else {
        if (node.round != round) {
          writes.add(node);
        }
        count(node, row, likeLast);
        take(node, row, stamp);
      }
    }
    write(writes);
    return waiting;
  }

  private void noteOvertaking(NodeWrite node, Row row, Stamp stamp) {
    long newest = Math.max(node.stamps.newest().jobOrder(), node.deleted.jobOrder());
    if (newest > stamp.jobOrder() && !row.kind().isGroup()) {
      writing.overtakings().note(newest, writing.jobOf(row).ref().id());
    }
  }

  /** Whether a row has nothing to add, not even that its job has mentioned the key. */
  private boolean isInVain(NodeWrite node, Row row, Stamp stamp) {
    if (node.deleted.equals(Stamp.EDITED)
        || (deletes(row) && node.stamps.isEditedSince(job.rank()))) {
      written.warn(Warnings.EDIT_KEPT, 1);
      return true;
    }
    return stamp.isBefore(node.deleted)
        || (!deletes(row)
            && row.kind().properties().isEmpty()
            && node.stamps.isRepeat(fieldsOf(row), stamp));
  }

  private void take(NodeWrite node, Row row, Stamp stamp) {
    node.last = row;
    node.link = groups.linkOf(row);
    node.stamp = stamp;
    node.round = round;
    node.justMade = node.id == 0;
    node.extendedData = null;
    if (deletes(row)) {
      node.deleted = stamp;
      node.lost = Set.of();
      return;
    }
    // A feed's record sets all that it has and lacks, also in columns that came after its job.
    boolean outdone = job.ref().rules().feed() != null && stamp.isBefore(node.stamps.newest());
    node.lost = node.stamps.add(fieldsOf(row), stamp, job.rank());
    node.lost = outdone ? fieldsOf(row).fields() : node.lost;
    if (node.stamps.isEditedSince(job.rank(), node.lost)) {
      written.warn(Warnings.EDIT_KEPT, 1);
    }
    node.createdEarlier = node.id != 0 && stamp.jobOrder() < node.createdOrder;
    node.createdOrder = Math.min(node.createdOrder, stamp.jobOrder());
  }

  private void count(NodeWrite node, Row row, boolean likeLast) {
    node.counted = likeLast || node.id == 0;
    if (likeLast) {
      writing.count(
          row, row.saysTheSameAs(node.row()) ? Outcome.UNCHANGED : Outcome.UPDATED, counts);
    } else if (node.id == 0) {
      writing.count(row, deletes(row) ? Outcome.UNCHANGED : Outcome.CREATED, counts);
    }
  }

  private void write(List<NodeWrite> writes) {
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
        boolean hasChanged = node.id == 0 || changed.contains(node.id);
        if (!node.counted) {
          writing.count(node.row(), outcome(node, hasChanged), counts);
        }
        if (node.edited && hasChanged) {
          written.warn(Warnings.EDIT_REPLACED, 1);
          node.edited = false;
        }
      }
      if (writing.skipsUnchanged(entry.getKey())) {
        entry.getValue().forEach(this::mention);
      }
    }
  }

  /** A new node has the stamp in its row, so only a hash is worth a mention. */
  private void mention(NodeWrite node) {
    RecordHash hash =
        node.lost.isEmpty() && node.extendedData == null ? unchanged.hashOf(node.row()) : null;
    if (node.stamp.equals(node.stamps.newest()) && (hash != null || !node.justMade)) {
      writing.mentions().add(new Mention(node.id, node.stamp, hash, false));
    }
  }

  private static Outcome outcome(NodeWrite node, boolean changed) {
    if (deletes(node.row())) {
      return changed ? Outcome.DELETED : Outcome.SUPERSEDED;
    }
    return changed ? Outcome.UPDATED : node.lost.isEmpty() ? Outcome.UNCHANGED : Outcome.SUPERSEDED;
  }

  private FieldSet fieldsOf(Row row) {
    return fieldsOfKind.computeIfAbsent(row.kind(), fieldSets::of);
  }

  private static boolean deletes(Row row) {
    return row.kind().action() == RecordKind.Action.DELETE;
  }
}
