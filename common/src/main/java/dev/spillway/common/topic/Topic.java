package dev.spillway.common.topic;

import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;

/** The topics, whose names start with the configured prefix. */
public enum Topic {
  /** One partition; a message's offset is its job's place in the order. */
  INGEST,
  /** The journals of the workers' tasks. Workers delete what is done. */
  SPLITS,
  /** Batches on their way to the indexers, who delete what they have stored. */
  ROWS,
  /** One compacted partition; see {@link ControlTopic}. */
  CONTROL;

  /** How many partitions it is created with. */
  int partitions(Settings settings) {
    return switch (this) {
      case INGEST, CONTROL -> 1;
      case SPLITS -> settings.get(KnownSettings.TOPICS_SPLIT_PARTITIONS);
      case ROWS -> settings.get(KnownSettings.TOPICS_PARTITIONS);
    };
  }
}
