package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.RecordHash;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.row.Row;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.database.JdbiSetup;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.stamp.Mention;
import dev.spillway.indexer.stamp.NodeMentions;
import dev.spillway.indexer.stamp.Stamp;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Finds those of one collection's rows that are as they were last time, by their hashes. It reads
 * no category's table, and a mention is all that such a row needs. Any other is left to be
 * compared.
 */
final class Unchanged {
  /** From so many rows on, a transaction locks their stripes and not their nodes. */
  static final int MANY = 500;

  private final Writing writing;
  private final String collection;
  private final Counts counts;

  /** Rows of one kind share one instance of it, which is quicker to tell apart than by equals. */
  private final IdentityHashMap<RecordKind, RecordHash> salts = new IdentityHashMap<>();

  /** Must be made before any of the rows is compared; see {@link Salts}. */
  Unchanged(
      Writing writing,
      String collection,
      Map<String, Category> categories,
      List<Row> rows,
      Counts counts) {
    this.writing = writing;
    this.collection = collection;
    this.counts = counts;
    Map<RecordKind, RecordHash> ofEqualKinds = new HashMap<>();
    Function<RecordKind, RecordHash> salt =
        kind ->
            ofEqualKinds.computeIfAbsent(
                kind,
                unused ->
                    Salts.of(writing.handle(), writing.job().ref(), kind, categories)
                        .orElseThrow(Needs.CategoryTooNarrow::new));
    if (Salts.areUsed(writing.job().ref(), writing.callbacks())) {
      rows.stream()
          .map(Row::kind)
          .filter(RecordKind::isHashed)
          .forEach(kind -> salts.computeIfAbsent(kind, salt));
    }
  }

  /** A row's hash as it is stored, or null if it has none. */
  @Nullable RecordHash hashOf(Row row) {
    RecordHash salt = salts.get(row.kind());
    return salt == null ? null : row.hash().salted(salt);
  }

  /**
   * Locks the keys of some rows, mentions those that are unchanged, and returns the others in their
   * order.
   *
   * @param hasCollection whether the transaction has the collection to itself
   * @throws StaleConfirmations if any of those is a confirmation
   */
  List<Row> without(List<Row> rows, boolean hasCollection) {
    boolean alone = hasCollection || (!salts.isEmpty() && rows.size() >= MANY);
    if (!hasCollection) {
      KeyStripes.hold(writing.handle(), collection, rows, alone);
    }
    String intact =
        "collection = ? and " + IntactNode.CONDITION + (alone ? "" : " for no key update");
    List<Row> confirmations = rows.stream().filter(row -> row.confirmedNode() != 0).toList();
    if (!confirmations.isEmpty()) {
      List<Row> stale = mention(confirmations, byIds(confirmations, intact));
      if (!stale.isEmpty()) {
        throw new StaleConfirmations(stale);
      }
    }
    List<Row> full = rows.stream().filter(row -> row.confirmedNode() == 0).toList();
    return salts.isEmpty() || full.isEmpty() ? full : mention(full, byKeys(full, intact));
  }

  /** Takes the node of each row, or null, and returns the rows that are not unchanged. */
  private List<Row> mention(List<Row> rows, List<@Nullable IntactNode> nodes) {
    List<IntactNode> found = nodes.stream().filter(Objects::nonNull).toList();
    Map<Long, NodeMentions> mentions =
        writing.mentions().of(found.stream().map(IntactNode::id).toList());
    Set<Long> wholeGroups =
        salts.keySet().stream().anyMatch(RecordKind::isInGroup)
            ? IntactNode.wholeGroups(writing.handle(), found)
            : Set.of();
    List<Row> others = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      IntactNode node = nodes.get(i);
      if (node == null
          || (row.kind().isInGroup() && !wholeGroups.contains(node.parent()))
          || !mention(row, node, requireNonNull(mentions.get(node.id())))) {
        others.add(row);
      }
    }
    return others;
  }

  private boolean mention(Row row, IntactNode node, NodeMentions earlier) {
    Stamp stamp = writing.stampOf(row);
    RecordHash hash = hashOf(row);
    if (hash == null || !hash.equals(earlier.hash(node.stamp(), stamp))) {
      return false;
    }
    writing.count(
        row,
        stamp.isBefore(earlier.newest()) ? Counts.Outcome.SUPERSEDED : Counts.Outcome.UNCHANGED,
        counts);
    writing.mentions().add(new Mention(node.id(), stamp, null, true));
    return true;
  }

  private List<@Nullable IntactNode> byIds(List<Row> rows, String intact) {
    Map<Long, IntactNode> nodes = new HashMap<>(2 * rows.size());
    byte[] packed =
        JdbiSetup.inBinary(
                writing
                    .handle()
                    .select(
                        "select coalesce(string_agg(packed, ''), '') from (select %s from spillway.node where id = any(?) and %s) found (packed)"
                            .formatted(IntactNode.PACKED, intact),
                        new Ids(rows.stream().map(Row::confirmedNode).toList()),
                        collection))
            .mapTo(byte[].class)
            .one();
    IntactNode.unpack(packed).forEach(node -> nodes.put(node.id(), node));
    return rows.stream().<@Nullable IntactNode>map(row -> nodes.get(row.confirmedNode())).toList();
  }

  /** Rows that share their key get no node, so that each is counted as it would be in its turn. */
  private List<@Nullable IntactNode> byKeys(List<Row> rows, String intact) {
    List<String> keys = rows.stream().map(Row::key).toList();
    Map<String, @Nullable IntactNode> nodes = new HashMap<>(2 * rows.size());
    Set<String> repeated = new HashSet<>();
    for (String key : keys) {
      if (nodes.containsKey(key)) {
        repeated.add(key);
      }
      nodes.put(key, null);
    }
    writing
        .handle()
        .select(
            "select key, id, job_order, job_offset, parent_id from spillway.node where key is not null and key = any(?) and "
                + intact,
            keys.stream().filter(key -> !repeated.contains(key)).toArray(String[]::new),
            collection)
        .map(
            (row, context) ->
                Map.entry(
                    row.getString(1),
                    new IntactNode(
                        row.getLong(2), new Stamp(row.getLong(3), row.getLong(4)), row.getLong(5))))
        .forEach(node -> nodes.put(node.getKey(), node.getValue()));
    return keys.stream().<@Nullable IntactNode>map(nodes::get).toList();
  }
}
