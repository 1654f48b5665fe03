package dev.spillway.common.topic;

/** The topics, whose names start with the configured prefix. */
public enum Topic {
  /** One partition; a message's offset is its job's place in the order. */
  INGEST,
  /** Batches on their way to the indexers, who delete what they have stored. */
  ROWS
}
