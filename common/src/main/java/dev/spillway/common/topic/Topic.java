package dev.spillway.common.topic;

import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.NewTopic;

/** The topics, whose names start with the configured prefix. */
public enum Topic {
  /** One partition; a message's offset is its job's place in the order. */
  INGEST,
  /** The journals of the workers' tasks. Workers delete what is done. */
  SPLITS,
  /** Batches on their way to the indexers, who delete what they have stored. */
  ROWS,
  /** One compacted partition; see {@link Control}. */
  CONTROL;

  /** The topic as it is created. Time must never delete what nobody has dealt with. */
  NewTopic definition(String name, Settings settings, boolean singleBroker) {
    Map<String, String> configs =
        new HashMap<>(Map.of("retention.ms", "-1", "retention.bytes", "-1"));
    configs.put("cleanup.policy", this == CONTROL ? "compact" : "delete");
    // Small segments free the disk soon.
    configs.put(
        "segment.bytes", String.valueOf(this == ROWS || this == INGEST ? 32 << 20 : 4 << 20));
    configs.put("file.delete.delay.ms", "1000");
    if (this == INGEST) {
      // Edits by hand rank against this time, so a client's clock must not set it.
      configs.put("message.timestamp.type", "LogAppendTime");
    }
    if (singleBroker && (this == INGEST || this == CONTROL)) {
      // With no second copy, a power cut would take back places in the order that were given out.
      configs.put("flush.messages", "1");
    }
    int partitions =
        switch (this) {
          case INGEST, CONTROL -> 1;
          case SPLITS -> settings.get(Known.TOPICS_SPLIT_PARTITIONS);
          case ROWS -> settings.get(Known.TOPICS_PARTITIONS);
        };
    Optional<Short> copies =
        Optional.of(settings.get(Known.TOPICS_REPLICATION).shortValue()).filter(count -> count > 0);
    return new NewTopic(name, Optional.of(partitions), copies).configs(configs);
  }
}
