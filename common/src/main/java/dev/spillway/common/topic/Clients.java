package dev.spillway.common.topic;

import dev.spillway.common.settings.Settings;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** Creates Kafka's clients, with the user's properties between our defaults and our needs. */
final class Clients {
  private static final Map<String, Object> DEFAULTS =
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
          25);

  private final Settings settings;
  private final String servers;

  Clients(Settings settings, String servers) {
    this.settings = settings;
    this.servers = servers;
  }

  Admin admin() {
    return Admin.create(properties(AdminClientConfig.configNames(), Map.of(), Map.of()));
  }

  /** It keeps the order of its messages, and waits out any outage. */
  Producer<byte[], byte[]> producer() {
    Map<String, Object> defaults =
        Map.of(
            "compression.type",
            isLoopback() ? "none" : "lz4",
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
    Map<String, Object> properties =
        properties(
            ProducerConfig.configNames(),
            defaults,
            Map.of("acks", "all", "enable.idempotence", true));
    properties.remove("transactional.id");
    return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /**
   * It starts at the oldest message, and commits nothing by itself.
   *
   * @param group null for a consumer that has none
   */
  Consumer<byte[], byte[]> consumer(@Nullable String group, Map<String, Object> fetching) {
    Map<String, Object> defaults = new HashMap<>(fetching);
    // A member that is dead or frozen loses its partitions after this time.
    defaults.put("session.timeout.ms", 8000);
    defaults.put("heartbeat.interval.ms", 1000);
    // So soon a group shares out partitions that have been added.
    defaults.put("metadata.max.age.ms", 5000);
    Map<String, Object> fixed =
        Map.of(
            "enable.auto.commit",
            false,
            "auto.offset.reset",
            "earliest",
            "allow.auto.create.topics",
            false,
            "isolation.level",
            "read_committed",
            // Under the newer protocol it is the broker that sets the session's time-out.
            "group.protocol",
            "classic",
            "partition.assignment.strategy",
            CooperativeStickyAssignor.class.getName());
    Map<String, Object> properties = properties(ConsumerConfig.configNames(), defaults, fixed);
    properties.compute("group.id", (key, given) -> group);
    properties.remove("group.instance.id");
    return new KafkaConsumer<>(
        properties, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** Where there is no network to spare, compressing only costs time. */
  private boolean isLoopback() {
    return Arrays.stream(servers.split(",", -1))
        .allMatch(
            server -> server.strip().matches("(\\w+://)?(localhost|127\\.[0-9.]+|\\[::1]):[0-9]+"));
  }

  private Map<String, Object> properties(
      Set<String> understood, Map<String, Object> defaults, Map<String, Object> fixed) {
    Map<String, Object> properties = new HashMap<>(DEFAULTS);
    properties.putAll(defaults);
    properties.putAll(settings.kafkaProperties());
    properties.keySet().retainAll(understood);
    properties.putAll(fixed);
    properties.put("bootstrap.servers", servers);
    return properties;
  }
}
