package dev.spillway.indexer.write;

import dev.spillway.common.message.JobStarted;
import dev.spillway.common.row.KnownRecords;
import dev.spillway.common.row.RecordHash;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.stamp.Mentions;
import dev.spillway.indexer.stamp.NodeMentions;
import dev.spillway.indexer.stamp.Stamp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jdbi.v3.core.Handle;

/** Reads the hashes that a job's collections have, so that it need not parse what is unchanged. */
public final class StoredHashes {
  /** They may take this share of the heap. The records of further nodes are parsed. */
  private static final int PART_OF_HEAP = 4;

  /** Reading the hash of a node takes as long as parsing so many bytes. */
  private static final int BYTES_A_HASH = 20;

  private StoredHashes() {}

  /** Reads none for a source that is far smaller than its collections. */
  public static KnownRecords of(Database database, JobStarted job) {
    List<RecordKind> kinds = job.kinds().stream().filter(RecordKind::isHashed).distinct().toList();
    if (kinds.isEmpty() || !Salts.areUsed(job.job(), Callbacks.installed())) {
      return KnownRecords.NONE;
    }
    return database.read(handle -> read(handle, job, kinds));
  }

  private static KnownRecords read(Handle handle, JobStarted job, List<RecordKind> kinds) {
    Transactions.useIndexes(handle);
    Map<String, Boolean> inGroups = new TreeMap<>();
    kinds.forEach(kind -> inGroups.put(kind.collection(), kind.isInGroup()));
    long ids =
        handle
            .select(
                "select coalesce(sum(last_id - first_id + 1), 0) from spillway.id_range where collection = any(?)",
                (Object) inGroups.keySet().toArray(String[]::new))
            .mapTo(long.class)
            .one();
    if (ids == 0 || ids > job.size() / BYTES_A_HASH) {
      return KnownRecords.NONE;
    }
    Map<String, Category> categories = new HashMap<>();
    job.kinds()
        .forEach(
            kind ->
                new RegionMap(handle)
                    .find(kind.category())
                    .ifPresent(found -> categories.put(kind.category(), found)));
    Map<RecordKind, RecordHash> salts = new HashMap<>();
    kinds.forEach(
        kind ->
            Salts.of(handle, job.job(), kind, categories).ifPresent(salt -> salts.put(kind, salt)));
    long room =
        Math.min(Runtime.getRuntime().maxMemory() / PART_OF_HEAP, Integer.MAX_VALUE)
            / KnownRecords.BYTES_AN_ENTRY;
    KnownRecords known = new KnownRecords(salts, (int) Math.min(ids, room));
    inGroups.forEach((collection, grouped) -> add(handle, collection, grouped, known));
    return known;
  }

  private static void add(Handle handle, String collection, boolean inGroups, KnownRecords known) {
    new Mentions(handle)
        .inRanges(
            collection,
            "(select coalesce(string_agg(%s, ''), '') from spillway.node where id between first and last and collection = r.collection and %s)"
                .formatted(IntactNode.PACKED, IntactNode.CONDITION),
            range -> {
              List<IntactNode> nodes = IntactNode.unpack(range.beside());
              List<NodeMentions> mentions = range.byNode();
              Set<Long> wholeGroups = inGroups ? IntactNode.wholeGroups(handle, nodes) : Set.of();
              for (IntactNode node : nodes) {
                RecordHash hash =
                    mentions
                        .get((int) (node.id() - range.first()))
                        .hash(node.stamp(), Stamp.EDITED);
                if (hash != null && (!inGroups || wholeGroups.contains(node.parent()))) {
                  known.add(hash, node.id());
                }
              }
            });
  }
}
