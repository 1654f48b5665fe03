package dev.spillway.ingest.job;

import dev.spillway.ingest.plan.Reading;
import dev.spillway.ingest.plan.Split;

/** A split, with the source that it is read from. */
public record Work(Reading reading, Split split) {}
