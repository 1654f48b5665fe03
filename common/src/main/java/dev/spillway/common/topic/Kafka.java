package dev.spillway.common.topic;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DeleteRecordsOptions;
import org.apache.kafka.clients.admin.DescribeConsumerGroupsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.OffsetOutOfRangeException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka cluster as Spillway uses it. A question to the brokers that gets no answer in time throws
 * a {@link RetriableException}.
 */
public final class Kafka implements AutoCloseable {
  /** What the brokers say about a topic. */
  public record TopicInfo(String name, String id, int partitions) {
    public TopicPartition partition(int number) {
      return new TopicPartition(name, number);
    }

    public List<TopicPartition> allPartitions() {
      return IntStream.range(0, partitions).mapToObj(this::partition).toList();
    }
  }

  /** Hears what is wrong with a topic's settings, when the topic is first used. */
  @FunctionalInterface
  public interface Warnings {
    void warn(String text);
  }

  /** How long a question waits for its answer. */
  public static final Duration PATIENCE = Duration.ofSeconds(5);

  static final int PATIENCE_MS = (int) PATIENCE.toMillis();

  private final Settings settings;
  private final Clients clients;
  private final Metrics metrics;
  private final Warnings warnings;
  private volatile Admin admin;
  private @Nullable Admin retired;
  private final Map<Topic, TopicInfo> topics = new ConcurrentHashMap<>();
  private @Nullable Sender producer;

  private Kafka(Settings settings, String servers, Metrics metrics, Warnings warnings) {
    this.settings = settings;
    this.clients = new Clients(settings, servers);
    this.metrics = metrics;
    this.admin = clients.admin();
    this.warnings = warnings;
  }

  /**
   * Connects, and creates those of the topics that are absent.
   *
   * @param brief whether to give up after {@link #PATIENCE}, as a caller does that tries again
   */
  public static Kafka connect(
      Settings settings,
      String servers,
      Metrics metrics,
      Set<Topic> needed,
      boolean brief,
      Warnings warnings) {
    Kafka kafka;
    try {
      kafka = new Kafka(settings, servers, metrics, warnings);
    } catch (KafkaException e) {
      String reason = Failure.reason(requireNonNullElse(e.getCause(), e));
      throw reason.startsWith("No resolvable bootstrap")
          ? Failure.away("cannot use Kafka at " + servers + ": no such host is known")
          : Failure.usage("the Kafka settings are wrong: " + reason);
    }
    try {
      needed.forEach(
          topic ->
              kafka.topics.put(
                  topic, kafka.findOrCreate(topic, brief ? PATIENCE : TopicSetup.FIRST_CONTACT)));
      return kafka;
    } catch (RuntimeException e) {
      kafka.close();
      String what = "cannot use Kafka at " + servers;
      throw e instanceof RetriableException
          ? Failure.away(what + ": " + Failure.reason(e))
          : e instanceof KafkaException ? Failure.outside(what, e) : e;
    }
  }

  /** Finds a topic the first time, and creates it if it is absent. */
  public TopicInfo topic(Topic topic) {
    return topics.computeIfAbsent(topic, absent -> findOrCreate(absent, TopicSetup.FIRST_CONTACT));
  }

  /**
   * Learns of added partitions, and fails if a topic in use has been deleted, since offsets in a
   * new one mean something else.
   *
   * @return a partition that has no leader, if there is one
   */
  public Optional<TopicPartition> checkTopics() {
    Optional<TopicPartition> leaderless = Optional.empty();
    Map<String, KafkaFuture<TopicDescription>> found =
        admin
            .describeTopics(
                topics.values().stream().map(TopicInfo::name).toList(),
                new DescribeTopicsOptions().timeoutMs(PATIENCE_MS))
            .topicNameValues();
    for (Map.Entry<Topic, TopicInfo> used : topics.entrySet()) {
      TopicInfo topic = used.getValue();
      KafkaFuture<TopicDescription> answer = found.get(topic.name());
      if (answer == null) {
        continue;
      }
      try {
        TopicDescription now = await(answer);
        if (now.topicId().toString().equals(topic.id())) {
          TopicSettings.checkPartitions(used.getKey(), now);
          if (now.partitions().size() > topic.partitions()) {
            used.setValue(infoOf(now));
          }
          leaderless =
              leaderless.or(
                  () ->
                      now.partitions().stream()
                          .filter(
                              partition ->
                                  partition.leader() == null || partition.leader().isEmpty())
                          .map(partition -> topic.partition(partition.partition()))
                          .findFirst());
          continue;
        }
      } catch (UnknownTopicOrPartitionException absent) {
        // A broker that lags may not have heard of it; the controller knows.
        if (!isAbsent(topic.name())) {
          continue;
        }
      }
      throw Failure.outside(
          "the topic "
              + topic.name()
              + " was deleted while it was in use\nStart this process again.");
    }
    return leaderless;
  }

  /** The offset of the oldest message that has not been deleted, by partition. */
  public Map<Integer, Long> starts(Topic topic) {
    return offsets(topic, OffsetSpec.earliest());
  }

  /** The offset that the next message gets, by partition. */
  public Map<Integer, Long> ends(Topic topic) {
    return offsets(topic, OffsetSpec.latest());
  }

  /**
   * Deletes the messages below some offsets. If the brokers refuse that, nothing frees the topics
   * and workers would wait for good, so it is a failure.
   */
  public void deleteBelow(Map<TopicPartition, Long> offsets) {
    Map<TopicPartition, RecordsToDelete> below = new HashMap<>();
    offsets.forEach(
        (partition, offset) -> below.put(partition, RecordsToDelete.beforeOffset(offset)));
    try {
      await(admin.deleteRecords(below, new DeleteRecordsOptions().timeoutMs(PATIENCE_MS)).all());
    } catch (OffsetOutOfRangeException lost) {
      // The brokers have lost the end of a partition, and the reader starts over.
    } catch (AuthorizationException | PolicyViolationException refused) {
      throw Failure.outside(
          "Kafka does not let Spillway delete the messages that it has dealt with, from "
              + offsets.keySet(),
          refused);
    }
  }

  /** The offset below which every request has become a task. */
  public long dispatched() {
    OffsetAndMetadata committed =
        await(
                admin
                    .listConsumerGroupOffsets(
                        name(Group.PLANNERS),
                        new ListConsumerGroupOffsetsOptions().timeoutMs(PATIENCE_MS))
                    .partitionsToOffsetAndMetadata())
            .get(topic(Topic.INGEST).partition(0));
    return committed == null ? 0 : committed.offset();
  }

  public boolean hasMembers(Group group) {
    try {
      return await(
              admin
                  .describeConsumerGroups(
                      List.of(name(group)),
                      new DescribeConsumerGroupsOptions().timeoutMs(PATIENCE_MS))
                  .all())
          .values()
          .stream()
          .anyMatch(found -> !found.members().isEmpty());
    } catch (GroupIdNotFoundException never) {
      return false;
    }
  }

  /** The process's one producer, which closes with this. */
  public synchronized Sender producer() {
    if (producer == null) {
      Producer<byte[], byte[]> client = clients.producer();
      metrics.watch(client);
      producer = new Sender(client);
    }
    return producer;
  }

  /**
   * Creates a consumer, for the caller to close.
   *
   * @param group null for one that has none
   * @param fetching defaults for its properties
   */
  public Consumer<byte[], byte[]> consumer(@Nullable Group group, Map<String, Object> fetching) {
    Consumer<byte[], byte[]> consumer =
        clients.consumer(group == null ? null : name(group), fetching);
    if (group == Group.WORKERS || group == Group.INDEXERS) {
      metrics.watch(consumer);
    }
    return consumer;
  }

  @Override
  public synchronized void close() {
    if (producer != null) {
      producer.close();
    }
    admin.close(Duration.ZERO);
    closeRetired();
  }

  /**
   * Replaces the admin client, which never gives up a connection that goes silent in its handshake,
   * and asks nothing meanwhile. The old one stays open for a while, for those who have just taken
   * it.
   */
  synchronized void renewAdmin() {
    try {
      Admin fresh = clients.admin();
      closeRetired();
      retired = admin;
      admin = fresh;
    } catch (KafkaException unresolved) {
      // The brokers' names are away too. The watch tries again.
    }
  }

  private void closeRetired() {
    if (retired != null) {
      retired.close(Duration.ZERO);
    }
  }

  /** Waits for an answer, and throws Kafka's own exception if there is none. */
  public static <T> T await(Future<T> answer) {
    try {
      return answer.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof KafkaException refusal ? refusal : new KafkaException(e);
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
  }

  private Map<Integer, Long> offsets(Topic topic, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> asked = new HashMap<>();
    topic(topic).allPartitions().forEach(partition -> asked.put(partition, which));
    Map<Integer, Long> offsets = new HashMap<>();
    await(admin.listOffsets(asked, new ListOffsetsOptions().timeoutMs(PATIENCE_MS)).all())
        .forEach((partition, found) -> offsets.put(partition.partition(), found.offset()));
    return offsets;
  }

  private String name(Enum<?> topicOrGroup) {
    return settings.get(KnownSettings.TOPICS_PREFIX)
        + "."
        + topicOrGroup.name().toLowerCase(Locale.ROOT);
  }

  private boolean isAbsent(String name) {
    try {
      NewTopic trial = new NewTopic(name, 1, (short) 1);
      await(
          admin
              .createTopics(
                  List.of(trial),
                  new CreateTopicsOptions().validateOnly(true).timeoutMs(PATIENCE_MS))
              .all());
      return true;
    } catch (TopicExistsException present) {
      return false;
    }
  }

  private TopicInfo findOrCreate(Topic topic, Duration patience) {
    return infoOf(
        new TopicSetup(admin, settings, warnings::warn).findOrCreate(topic, name(topic), patience));
  }

  private static TopicInfo infoOf(TopicDescription found) {
    return new TopicInfo(found.name(), found.topicId().toString(), found.partitions().size());
  }
}
