package dev.spillway.common.topic;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import java.time.Duration;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** A Kafka cluster as Spillway uses it: its topics, and clients with the user's properties. */
public final class Kafka implements AutoCloseable {
  /** What the brokers say about a topic. */
  public record TopicInfo(String name, String id, int partitions) {}

  private static final Duration FIRST_CONTACT = Duration.ofSeconds(30);

  private final Settings settings;
  private final String servers;
  private final Admin admin;
  private final Map<Topic, TopicInfo> topics = new EnumMap<>(Topic.class);

  private Kafka(Settings settings, String servers) {
    this.settings = settings;
    this.servers = servers;
    this.admin = Admin.create(properties(AdminClientConfig.configNames(), Map.of(), Map.of()));
  }

  /** Connects, and creates the topics that are absent. */
  public static Kafka connect(Settings settings, String servers) {
    Kafka kafka;
    try {
      kafka = new Kafka(settings, servers);
    } catch (KafkaException e) {
      throw Failure.usage(
          "the Kafka settings are wrong: " + Failure.reason(requireNonNullElse(e.getCause(), e)));
    }
    try {
      kafka.findTopics();
      return kafka;
    } catch (ExecutionException | InterruptedException e) {
      kafka.close();
      throw Failure.outside("cannot use Kafka at " + servers, e);
    }
  }

  public TopicInfo topic(Topic topic) {
    return requireNonNull(topics.get(topic));
  }

  public Admin admin() {
    return admin;
  }

  /** Creates a producer that keeps the order of its messages and waits out any outage. */
  public Producer<byte[], byte[]> producer() {
    Map<String, Object> defaults =
        Map.of(
            "compression.type",
            "lz4",
            "linger.ms",
            0,
            "buffer.memory",
            16 << 20,
            "max.block.ms",
            Long.MAX_VALUE,
            "delivery.timeout.ms",
            Integer.MAX_VALUE,
            "send.buffer.bytes",
            -1);
    Map<String, Object> fixed = Map.of("acks", "all", "enable.idempotence", true);
    return new KafkaProducer<>(
        properties(ProducerConfig.configNames(), defaults, fixed),
        new ByteArraySerializer(),
        new ByteArraySerializer());
  }

  /** Creates a consumer that starts at the oldest message and commits nothing by itself. */
  public Consumer<byte[], byte[]> consumer(Map<String, Object> defaults) {
    Map<String, Object> fixed =
        Map.of(
            "enable.auto.commit",
            false,
            "auto.offset.reset",
            "earliest",
            "allow.auto.create.topics",
            false);
    return new KafkaConsumer<>(
        properties(ConsumerConfig.configNames(), defaults, fixed),
        new ByteArrayDeserializer(),
        new ByteArrayDeserializer());
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private Map<String, Object> properties(
      Set<String> understood, Map<String, Object> defaults, Map<String, Object> fixed) {
    Map<String, Object> properties =
        new HashMap<>(
            Map.of(
                "enable.metrics.push",
                false,
                "metric.reporters",
                "",
                "retry.backoff.ms",
                25,
                "reconnect.backoff.max.ms",
                500,
                "reconnect.backoff.ms",
                25));
    properties.putAll(defaults);
    properties.putAll(settings.kafkaProperties());
    properties.keySet().retainAll(understood);
    properties.putAll(fixed);
    properties.put("bootstrap.servers", servers);
    return properties;
  }

  private void findTopics() throws ExecutionException, InterruptedException {
    DescribeTopicsOptions soon =
        new DescribeTopicsOptions().timeoutMs((int) FIRST_CONTACT.toMillis());
    for (Topic topic : Topic.values()) {
      String name = settings.get(Known.TOPICS_PREFIX) + "." + topic.name().toLowerCase(Locale.ROOT);
      while (!topics.containsKey(topic)) {
        try {
          TopicDescription found =
              requireNonNull(
                  admin.describeTopics(List.of(name), soon).allTopicNames().get().get(name));
          topics.put(
              topic, new TopicInfo(name, found.topicId().toString(), found.partitions().size()));
        } catch (ExecutionException e) {
          if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
            throw e;
          }
          create(topic, name);
        }
      }
    }
  }

  private void create(Topic topic, String name) throws ExecutionException, InterruptedException {
    Optional<Short> copies =
        Optional.of(settings.get(Known.TOPICS_REPLICATION).shortValue()).filter(count -> count > 0);
    NewTopic wanted =
        switch (topic) {
          case INGEST -> new NewTopic(name, Optional.of(1), copies);
          // Time must never delete rows that no indexer has stored. Small segments free the disk
          // soon.
          case ROWS ->
              new NewTopic(name, Optional.of(settings.get(Known.TOPICS_PARTITIONS)), copies)
                  .configs(
                      Map.of(
                          "retention.ms",
                          "-1",
                          "retention.bytes",
                          "-1",
                          "segment.bytes",
                          String.valueOf(32 << 20),
                          "file.delete.delay.ms",
                          "1000"));
        };
    try {
      admin.createTopics(List.of(wanted)).all().get();
    } catch (ExecutionException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
      Thread.sleep(20); // It exists, but the broker that was asked has not heard of it yet.
    }
  }
}
