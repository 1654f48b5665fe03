package dev.spillway.indexer.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.blob.BlobRef;
import java.util.HexFormat;
import java.util.List;
import org.jdbi.v3.core.Handle;

/**
 * Gives out empty temporary tables. One is made for each list of types, and is used again until the
 * transaction ends: each new table would hold several locks until then.
 */
final class Staging {
  /** Up to so many rows, deleting them costs less than the new files of a truncate. */
  private static final int FEW = 50;

  private Staging() {}

  /**
   * Returns the name of a table, as SQL.
   *
   * @param definitions of its columns
   * @param rows about how many it is to hold
   */
  static String table(Handle handle, List<String> definitions, int rows) {
    String columns = String.join(", ", definitions);
    String table =
        "pg_temp.staged_"
            + HexFormat.of().formatHex(BlobRef.digest().digest(columns.getBytes(UTF_8)), 0, 12);
    handle.execute(
        "create temporary table if not exists %1$s (%2$s) on commit drop; %3$s %1$s"
            .formatted(table, columns, rows > FEW ? "truncate" : "delete from"));
    return table;
  }
}
