package dev.spillway.ingest.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.row.KnownRecords;
import dev.spillway.ingest.send.RowsChannel;
import java.util.function.Supplier;

/** Where the rows of a job go, its files, and the measurements of the work. */
public record Destination(
    RowsChannel channel, BlobStore blobs, Metrics metrics, Supplier<KnownRecords> known) {
  /** One that knows of no record. */
  public Destination(RowsChannel channel, BlobStore blobs, Metrics metrics) {
    this(channel, blobs, metrics, () -> KnownRecords.NONE);
  }
}
