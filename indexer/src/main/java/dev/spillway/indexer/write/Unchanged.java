package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.row.Row;
import dev.spillway.indexer.database.Ids;
import dev.spillway.indexer.stamp.Mention;
import dev.spillway.indexer.stamp.NodeMentions;
import dev.spillway.indexer.stamp.Stamp;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the rows that are as they were last time, by their hashes. It reads no category's table,
 * and its mentions are all that those rows need. Any row that is in doubt is left to be compared.
 */
final class Unchanged {
  /** From so many rows on, a transaction locks their stripes and not their nodes. */
  static final int MANY = 500;

  private record Stored(Row row, long id, Stamp stamp, long parent) {}

  private final Writing writing;
  private final String collection;
  private final RowHashes hashes;

  Unchanged(Writing writing, String collection, RowHashes hashes) {
    this.writing = writing;
    this.collection = collection;
    this.hashes = hashes;
  }

  /**
   * Adds a mention for each such row to a list, and returns the other rows in their order.
   *
   * @param lockNodes false if the transaction has the rows' {@link KeyStripes} to itself
   */
  List<Row> confirm(List<Row> rows, boolean lockNodes, List<Mention> confirmed) {
    List<Stored> stored = lookUp(rows, lockNodes);
    Map<Long, NodeMentions> mentions =
        writing.mentions().of(stored.stream().map(Stored::id).toList());
    Set<Long> wholeGroups = wholeGroups(stored);
    Set<Row> unchanged = Collections.newSetFromMap(new IdentityHashMap<>(rows.size()));
    for (Stored node : stored) {
      NodeMentions earlier = requireNonNull(mentions.get(node.id));
      Stamp stamp = writing.stampOf(node.row);
      Mention.Hash hash = hashes.of(node.row);
      if (hash != null
          && earlier.newest().isBefore(stamp)
          && earlier.endWith(hash, node.stamp)
          && (!node.row.kind().isInGroup() || wholeGroups.contains(node.parent))) {
        unchanged.add(node.row);
        confirmed.add(new Mention(node.id, stamp, null, true));
      }
    }
    return rows.stream().filter(row -> !unchanged.contains(row)).toList();
  }

  /** Finds the nodes that only one of the rows is for, and only one kind of record has set. */
  private List<Stored> lookUp(List<Row> rows, boolean lock) {
    Map<String, Row> byKey = new HashMap<>(2 * rows.size());
    List<String> keys = new ArrayList<>(rows.size());
    Set<String> repeated = new HashSet<>();
    for (Row row : rows) {
      String key = row.key();
      (byKey.put(key, row) == null ? keys : repeated).add(key);
    }
    keys.removeAll(repeated);
    return writing
        .handle()
        .select(
            "select key, id, job_order, job_offset, parent_id from spillway.node where collection = ? and key is not null and key = any(?) and stamps is null and edited is null"
                + (lock ? " for no key update" : ""),
            collection,
            keys.toArray(String[]::new))
        .map(
            (row, context) ->
                new Stored(
                    requireNonNull(byKey.get(row.getString(1))),
                    row.getLong(2),
                    new Stamp(row.getLong(3), row.getLong(4)),
                    row.getLong(5)))
        .list();
  }

  /**
   * Those of the nodes' groups that have their values, as have all groups around them. A job that
   * was stopped may have left a group without any.
   */
  private Set<Long> wholeGroups(List<Stored> nodes) {
    Set<Long> parents =
        nodes.stream()
            .filter(node -> node.row.kind().isInGroup())
            .map(Stored::parent)
            .collect(Collectors.toSet());
    return parents.isEmpty()
        ? parents
        : writing
            .handle()
            .select(
                """
                with recursive up (start, id) as (
                  select id, id from unnest(?) id
                  union
                  select start, (select parent_id from spillway.node where id = up.id and collection is not null) from up)
                select start from up, lateral (select * from spillway.node where id = up.id and collection is not null offset 0) n
                group by start having bool_and(field_set is not null and edited is null)
                """,
                new Ids(parents))
            .mapTo(Long.class)
            .set();
  }
}
