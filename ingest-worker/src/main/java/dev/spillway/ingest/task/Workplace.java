package dev.spillway.ingest.task;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.watch.Metrics;
import dev.spillway.ingest.collect.Sources;
import dev.spillway.xml.option.ReadOptions;

/**
 * What a worker has to work with.
 *
 * @param reading the process's own limits, catalogs and temp files
 */
public record Workplace(
    Settings settings,
    Kafka kafka,
    ReadOptions reading,
    BlobStore blobs,
    Sources sources,
    Metrics metrics) {}
