package dev.spillway.ingest.cluster;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.xml.option.ReadOptions;

/**
 * What a worker has to work with.
 *
 * @param reading the process's own limits, catalogs and temp files
 */
public record WorkerContext(
    Settings settings,
    Kafka kafka,
    ReadOptions reading,
    BlobStore blobs,
    Sources sources,
    Metrics metrics) {}
