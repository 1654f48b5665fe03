package dev.spillway.indexer.write;

import dev.spillway.common.row.Row;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Ids;
import java.util.BitSet;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Locks the keys of a collection in stripes. Locking a node's row writes to its page and to the
 * WAL, which would be most of the cost of a record that is unchanged. So a transaction that has
 * many such takes their stripes alone, and every other that writes stored nodes shares theirs.
 */
final class KeyStripes {
  /** The stripes of more could fill the server's table of locks, so each is then held alone. */
  static final int MOST_COLLECTIONS = 20;

  /** Two partitions have no stripe in common if their number divides this. */
  private static final int STRIPES = 48;

  private KeyStripes() {}

  static void hold(Handle handle, String collection, List<Row> rows, boolean alone) {
    BitSet stripes = new BitSet(STRIPES);
    rows.forEach(row -> stripes.set(row.keyHash() % STRIPES));
    handle.execute(
        "select count(pg_advisory_xact_lock%s(?, hashtext(? || ' ' || stripe))) from unnest(?) stripe"
            .formatted(alone ? "" : "_shared"),
        AdvisoryLock.KEY_STRIPE.number(),
        collection,
        new Ids(stripes.stream().mapToObj(Long::valueOf).toList()));
  }
}
