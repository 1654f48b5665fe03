package dev.spillway.ingest.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.ingest.send.RowsChannel;

/** Where the rows of a job go, its files, and the measurements of the work. */
public record Destination(RowsChannel channel, BlobStore blobs, Metrics metrics) {}
