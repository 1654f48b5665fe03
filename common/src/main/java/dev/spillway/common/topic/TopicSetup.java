package dev.spillway.common.topic;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.InvalidRequestException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Finds a topic and checks its settings, or creates it as well as the cluster allows. */
final class TopicSetup {
  static final Duration FIRST_CONTACT = Duration.ofSeconds(30);

  private final Admin admin;
  private final Settings settings;
  private final Consumer<String> warnings;

  TopicSetup(Admin admin, Settings settings, Consumer<String> warnings) {
    this.admin = admin;
    this.settings = settings;
    this.warnings = warnings;
  }

  TopicDescription findOrCreate(Topic topic, String name, Duration patience) {
    DescribeTopicsOptions soon = new DescribeTopicsOptions().timeoutMs((int) patience.toMillis());
    for (Instant deadline = Instant.now().plus(FIRST_CONTACT); Instant.now().isBefore(deadline); ) {
      try {
        TopicDescription found =
            requireNonNull(
                Kafka.await(admin.describeTopics(List.of(name), soon).allTopicNames()).get(name));
        TopicSettings.checkPartitions(topic, found);
        TopicSettings.check(topic, found, settingsOf(name), wantedCopies()).forEach(warnings);
        return found;
      } catch (UnknownTopicOrPartitionException absent) {
        create(topic, name);
      }
    }
    throw new TimeoutException("the topic " + name + " was created, and does not appear");
  }

  /** A user who may not see them can still work. */
  private Map<String, String> settingsOf(String name) {
    Map<String, String> shown = new HashMap<>();
    try {
      Kafka.await(
              admin
                  .describeConfigs(
                      List.of(new ConfigResource(ConfigResource.Type.TOPIC, name)),
                      new DescribeConfigsOptions().timeoutMs(Kafka.PATIENCE_MS))
                  .all())
          .values()
          .stream()
          .flatMap(config -> config.entries().stream())
          .filter(entry -> entry.value() != null)
          .forEach(entry -> shown.put(entry.name(), entry.value()));
      return shown;
    } catch (KafkaException hidden) {
      return Map.of();
    }
  }

  private int wantedCopies() {
    int asked = settings.get(KnownSettings.TOPICS_REPLICATION);
    try {
      return Math.min(
          asked > 0 ? asked : TopicSettings.COPIES,
          Kafka.await(
                  admin
                      .describeCluster(new DescribeClusterOptions().timeoutMs(Kafka.PATIENCE_MS))
                      .nodes())
              .size());
    } catch (KafkaException unknown) {
      return 1;
    }
  }

  /**
   * The controller also counts a broker that is down just now, so it is asked for the most copies
   * first. A policy may allow only its own number, which comes before settling for fewer.
   */
  private void create(Topic topic, String name) {
    int asked = settings.get(KnownSettings.TOPICS_REPLICATION);
    Deque<Integer> choices =
        new ArrayDeque<>(asked > 0 ? List.of(asked) : List.of(TopicSettings.COPIES, 2, 1, 0));
    while (true) {
      int copies = choices.remove();
      try {
        create(topic, name, copies);
        return;
      } catch (InvalidReplicationFactorException
          | PolicyViolationException
          | InvalidRequestException refused) {
        if (choices.isEmpty()) {
          throw refused;
        } else if (!(refused instanceof InvalidReplicationFactorException)
            && copies == TopicSettings.COPIES) {
          choices.addFirst(choices.removeLast());
        }
      }
    }
  }

  private void create(Topic topic, String name, int copies) {
    for (Iterator<Map<String, String>> choices = TopicSettings.choices(topic, copies).iterator();
        ; ) {
      NewTopic wanted =
          new NewTopic(
                  name,
                  Optional.of(topic.partitions(settings)),
                  Optional.of((short) copies).filter(count -> count > 0))
              .configs(choices.next());
      try {
        Kafka.await(admin.createTopics(List.of(wanted)).all());
        return;
      } catch (TopicExistsException e) {
        // It exists, but the broker that was asked has not heard of it yet.
        LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        return;
      } catch (InvalidReplicationFactorException | AuthorizationException notItsSettings) {
        throw notItsSettings;
      } catch (PolicyViolationException
          | InvalidConfigurationException
          | InvalidRequestException refused) {
        if (!choices.hasNext()) {
          throw refused;
        }
      }
    }
  }
}
