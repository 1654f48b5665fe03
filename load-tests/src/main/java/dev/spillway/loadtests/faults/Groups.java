package dev.spillway.loadtests.faults;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/** The consumer groups of the workers and the indexers, as the brokers see them. */
final class Groups {
  private final Admin admin;
  private final String prefix;

  Groups(Admin admin, String prefix) {
    this.admin = admin;
    this.prefix = prefix;
  }

  /** Whether a group has so many members, who have all its partitions between them. */
  boolean hasSettled(Group group, int members) {
    String name = nameOf(group);
    ConsumerGroupDescription found =
        requireNonNull(Kafka.await(admin.describeConsumerGroups(List.of(name)).all()).get(name));
    return found.members().size() == members
        && (members == 0
            || found.members().stream()
                .allMatch(member -> !member.assignment().topicPartitions().isEmpty()))
        && found.members().stream()
                .mapToInt(member -> member.assignment().topicPartitions().size())
                .sum()
            == (members == 0 ? 0 : partitions(topicOf(group)).size());
  }

  /** Sets the offsets of a group without members to 0. */
  void resetOffsets(Group group) {
    Map<TopicPartition, OffsetAndMetadata> start = new HashMap<>();
    partitions(topicOf(group)).forEach(partition -> start.put(partition, new OffsetAndMetadata(0)));
    Kafka.await(admin.alterConsumerGroupOffsets(nameOf(group), start).all());
  }

  private List<TopicPartition> partitions(Topic topic) {
    String name = nameOf(topic);
    return requireNonNull(
            Kafka.await(admin.describeTopics(List.of(name)).allTopicNames()).get(name))
        .partitions()
        .stream()
        .map(partition -> new TopicPartition(name, partition.partition()))
        .toList();
  }

  private static Topic topicOf(Group group) {
    return switch (group) {
      case PLANNERS -> Topic.INGEST;
      case WORKERS -> Topic.SPLITS;
      case INDEXERS -> Topic.ROWS;
    };
  }

  private String nameOf(Enum<?> topicOrGroup) {
    return prefix + "." + topicOrGroup.name().toLowerCase(Locale.ROOT);
  }
}
