package dev.spillway.common.topic;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.TopicDescription;

/** The settings that Spillway wants of its topics, and what is wrong with those that one has. */
final class TopicSettings {
  /** With so many copies, and a write that waits for two of them, one broker may be down. */
  static final int COPIES = 3;

  private static final String CLEANUP = "cleanup.policy";
  private static final String IN_SYNC = "min.insync.replicas";
  private static final String TIMESTAMPS = "message.timestamp.type";
  private static final List<String> RETENTION = List.of("retention.ms", "retention.bytes");
  private static final int LARGEST_MESSAGE = 1_000_000;

  private TopicSettings() {}

  /**
   * The settings to create a topic with, the best first. Hosted services refuse some, so each
   * choice asks for less than the one before it.
   *
   * @param copies 0 if the brokers decide
   */
  static List<Map<String, String>> choices(Topic topic, int copies) {
    Map<String, String> least = Map.of(CLEANUP, cleanup(topic));
    Map<String, String> sound = new HashMap<>(least);
    // Time must never delete what nobody has dealt with.
    RETENTION.forEach(limit -> sound.put(limit, "-1"));
    Map<String, String> limited = new HashMap<>(least);
    if (topic == Topic.INGEST) {
      // Edits by hand rank against this time, so a client's clock must not set it.
      sound.put(TIMESTAMPS, "LogAppendTime");
      limited.put(TIMESTAMPS, "LogAppendTime");
    }
    Map<String, String> replicated = new HashMap<>(sound);
    if (copies >= COPIES) {
      replicated.put(IN_SYNC, "2");
    }
    Map<String, String> tuned = new HashMap<>(replicated);
    // Small segments free the disk soon.
    tuned.put(
        "segment.bytes",
        String.valueOf(topic == Topic.ROWS || topic == Topic.INGEST ? 32 << 20 : 4 << 20));
    tuned.put("file.delete.delay.ms", "1000");
    if (copies == 1 && (topic == Topic.INGEST || topic == Topic.CONTROL)) {
      // With no second copy, a power cut would take back places in the order that were given out.
      tuned.put("flush.messages", "1");
    }
    return Stream.of(tuned, replicated, sound, limited, least).distinct().toList();
  }

  /** Fails if requests could be put where nobody reads them. */
  static void checkPartitions(Topic topic, TopicDescription found) {
    if (topic == Topic.INGEST && found.partitions().size() > 1) {
      throw Failure.usage(
          "the topic %s has %d partitions, and must have one, whose order counts%nDelete it and let Spillway create it, or choose another topics.prefix."
              .formatted(found.name(), found.partitions().size()));
    }
  }

  /**
   * Returns a warning for each setting that can lose or hold up work, and fails on one that surely
   * will.
   *
   * @param has the topic's settings, as far as the brokers show them
   * @param wantedCopies as many as the cluster could keep, and the user has asked for
   */
  static List<String> check(
      Topic topic, TopicDescription found, Map<String, String> has, int wantedCopies) {
    String name = found.name();
    String cleanup = has.getOrDefault(CLEANUP, cleanup(topic));
    if (topic != Topic.CONTROL && cleanup.contains("compact")) {
      throw Failure.usage(
          "the topic %s has %s=%s, which would drop messages that are still needed%nSet it to delete."
              .formatted(name, CLEANUP, cleanup));
    }
    List<String> wrong = new ArrayList<>();
    for (String limit : cleanup.contains("delete") ? RETENTION : List.<String>of()) {
      if (!has.getOrDefault(limit, "-1").startsWith("-")) {
        wrong.add(
            "%s=%s, so Kafka %s\nSet %s."
                .formatted(
                    limit,
                    has.get(limit),
                    topic == Topic.CONTROL
                        ? "will forget the registered mappings"
                        : "may delete work that is still waiting",
                    topic == Topic.CONTROL ? CLEANUP + "=compact" : limit + "=-1"));
      }
    }
    if (topic == Topic.INGEST && "CreateTime".equals(has.get(TIMESTAMPS))) {
      wrong.add(
          TIMESTAMPS
              + "=CreateTime, so a client's clock decides whether its job or an edit by hand wins\nSet it to LogAppendTime.");
    }
    long largest = number(has, "max.message.bytes", LARGEST_MESSAGE);
    if (largest < LARGEST_MESSAGE) {
      wrong.add(
          "max.message.bytes="
              + largest
              + ", so larger jobs will fail\nSet it to "
              + LARGEST_MESSAGE
              + " or more.");
    }
    int copies =
        found.partitions().stream()
            .mapToInt(partition -> partition.replicas().size())
            .min()
            .orElse(wantedCopies);
    long inSync = number(has, IN_SYNC, copies - 1);
    if (copies < wantedCopies) {
      wrong.add(
          "%s, so it stops, or loses messages, when a broker does\nGive it %d with kafka-reassign-partitions, or accept this with the setting topics.replication = %d."
              .formatted(Phrases.count(copies, "replica"), wantedCopies, copies));
    } else if (copies >= COPIES && inSync < 2) {
      wrong.add(
          IN_SYNC + "=" + inSync + ", so the loss of one broker can lose messages\nSet it to 2.");
    } else if (copies >= COPIES && inSync >= copies) {
      wrong.add(
          IN_SYNC
              + "="
              + inSync
              + ", so it stops whenever one broker is down\nSet it to "
              + (copies - 1)
              + ".");
    }
    if (copies > 1 && "true".equals(has.get("unclean.leader.election.enable"))) {
      wrong.add(
          "unclean.leader.election.enable=true, so a change of leader can lose messages\nSet it to false.");
    }
    return wrong.stream().map(what -> "the topic " + name + " has " + what).toList();
  }

  private static String cleanup(Topic topic) {
    return topic == Topic.CONTROL ? "compact" : "delete";
  }

  private static long number(Map<String, String> has, String key, long otherwise) {
    String value = has.getOrDefault(key, "");
    return value.matches("[0-9]{1,18}") ? Long.parseLong(value) : otherwise;
  }
}
