package dev.spillway.indexer.upkeep;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobSweeper;
import dev.spillway.common.row.AttributeType;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.AdvisoryLock;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Times;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * Removes the blobs that nothing refers to. A blob is stored before the row that names it, so those
 * stay that were stored since the oldest unfinished job was submitted.
 */
public final class LooseBlobs {
  /** Is run while a sweep cannot begin. */
  @FunctionalInterface
  public interface Storing<T> {
    T run() throws IOException;
  }

  /** For the clocks of the brokers, the database and the blob store. */
  private static final Duration CLOCKS_DIFFER = Duration.ofMinutes(10);

  /** For a request whose source has just been stored to reach the ingest topic. */
  private static final Duration SUBMITTING = Duration.ofSeconds(2);

  private final Database database;

  public LooseBlobs(Database database) {
    this.database = database;
  }

  /** Runs something that stores a blob and then refers to it, outside a job. */
  public <T> T guard(Storing<T> storing) throws IOException {
    try (Handle handle = database.jdbi().open()) {
      handle.execute("select pg_advisory_lock_shared" + AdvisoryLock.LOOSE_BLOBS.keys());
      try {
        return storing.run();
      } finally {
        handle.execute("select pg_advisory_unlock_shared" + AdvisoryLock.LOOSE_BLOBS.keys());
      }
    }
  }

  /** With {@code pretend}, only counts. */
  public BlobSweeper.Swept sweep(BlobSweeper store, Runnable registering, boolean pretend)
      throws IOException, InterruptedException {
    Instant begun =
        database.write(
            handle -> {
              handle.execute("select pg_advisory_xact_lock" + AdvisoryLock.LOOSE_BLOBS.keys());
              return Instant.now();
            });
    Thread.sleep(SUBMITTING.toMillis());
    registering.run();
    // In this order, a job that ends meanwhile has either its rows or its time counted.
    Instant before =
        database
            .read(
                handle ->
                    handle
                        .select(
                            "select submitted from spillway.job where state in ('queued', 'running') order by submitted limit 1")
                        .map((row, context) -> requireNonNull(Times.instant(row, "submitted")))
                        .findFirst())
            .map(oldest -> oldest.minus(CLOCKS_DIFFER))
            .filter(begun::isAfter)
            .orElse(begun);
    Set<Long> wanted = database.read(LooseBlobs::wanted);
    return store.sweep(hash -> wanted.contains(start(hash)), before, pretend);
  }

  /**
   * Errs towards keeping: any hash in a value that may name a file counts, and only the start of
   * it.
   */
  private static Set<Long> wanted(Handle handle) throws IOException {
    List<String> texts =
        new ArrayList<>(
            List.of(
                "select sha256 from spillway.version",
                "select source from spillway.job where state <> 'done' and not pruned and starts_with(source, '"
                    + BlobRef.SCHEME
                    + "')",
                naming("extended_data", "spillway.node"),
                naming("stamps", "spillway.node"),
                naming("was", "spillway.history"),
                naming("became", "spillway.history")));
    RegionMap map = new RegionMap(handle);
    for (String name : map.names().stream().sorted().toList()) {
      map.findAndHold(name).stream()
          .flatMap(category -> category.regions().stream())
          .filter(
              region ->
                  EnumSet.of(AttributeType.FILE, AttributeType.JSON).contains(region.type().type()))
          .forEach(
              region -> texts.add(naming(Identifiers.quote(region.column()), region.sqlTable())));
    }
    Set<Long> wanted = new HashSet<>();
    handle
        .select(
            "select (regexp_matches(text, '[0-9a-f]{64}', 'g'))[1] from ("
                + String.join(" union all ", texts)
                + ") found (text)")
        .setFetchSize(10_000)
        .mapTo(String.class)
        .forEach(hash -> wanted.add(start(hash)));
    return wanted;
  }

  private static String naming(String column, String table) {
    return "select %1$s::text from %2$s where strpos(%1$s::text, 'sha256') > 0"
        .formatted(column, table);
  }

  private static long start(String hash) {
    return HexFormat.fromHexDigitsToLong(hash, 0, 16);
  }
}
