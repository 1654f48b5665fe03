package dev.spillway.ingest.cluster;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.ingest.source.find.Sources;
import dev.spillway.xml.option.ReadOptions;
import java.util.function.Supplier;

/**
 * What a worker has to work with.
 *
 * @param control what is read of it reaches the settings too
 * @param reading the process's own limits, catalogs and temp files, as they are now
 */
public record WorkerContext(
    Settings settings,
    Kafka kafka,
    ControlTopic control,
    Supplier<ReadOptions> reading,
    BlobStore blobs,
    Sources sources,
    Metrics metrics) {}
