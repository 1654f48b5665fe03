package dev.spillway.ingest.job;

import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;

/** A split, with the source that it is read from. */
public record SourceSplit(Reading reading, Split split) {}
