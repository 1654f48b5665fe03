package dev.spillway.indexer.consume;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.message.Fragments;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.indexer.write.MessageStore;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores what arrives on some partitions of the rows topic, on a thread of its own. It belongs to
 * no consumer group and so waits for no rebalance: it starts at the oldest message that nobody has
 * deleted, and the high-water marks drop what another indexer has stored meanwhile.
 */
final class Indexer {
  private static final Logger LOG = LoggerFactory.getLogger(Indexer.class);
  private static final Duration POLL = Duration.ofMillis(200);
  private static final Duration BETWEEN_DELETES = Duration.ofSeconds(2);

  /** Up to 8 MB of batches make one transaction. */
  private static final Map<String, Object> FETCHING =
      Map.of(
          "max.poll.records",
          16,
          "max.partition.fetch.bytes",
          2 << 20,
          "fetch.max.bytes",
          4 << 20,
          "fetch.max.wait.ms",
          50,
          "receive.buffer.bytes",
          -1);

  private final Kafka kafka;
  private final MessageStore store;
  private final java.util.function.Consumer<String> warnings;
  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Fragments> fragments = new HashMap<>();
  private final Map<TopicPartition, Long> storedUpTo = new ConcurrentHashMap<>();
  private final Thread thread = new Thread(this::run, "indexer");
  private volatile boolean stopping;
  private volatile @Nullable Throwable failure;

  Indexer(
      Kafka kafka,
      List<TopicPartition> partitions,
      MessageStore store,
      java.util.function.Consumer<String> warnings) {
    this.kafka = kafka;
    this.store = store;
    this.warnings = warnings;
    this.consumer = kafka.consumer(FETCHING);
    partitions.forEach(partition -> fragments.put(partition, new Fragments()));
    consumer.assign(partitions);
    thread.setDaemon(true);
  }

  void start() {
    thread.start();
  }

  /** Asks the thread to end after its current transaction. */
  void stop() {
    stopping = true;
    consumer.wakeup();
  }

  void join() throws InterruptedException {
    thread.join();
  }

  @Nullable Throwable failure() {
    return failure;
  }

  /** For each partition, the offset below which everything has been dealt with. */
  Map<TopicPartition, Long> storedUpTo() {
    return storedUpTo;
  }

  private void run() {
    try {
      Instant nextDelete = Instant.now().plus(BETWEEN_DELETES);
      while (!stopping) {
        ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
        if (!storePatiently(decode(records))) {
          break;
        }
        records
            .nextOffsets()
            .forEach((partition, next) -> storedUpTo.put(partition, next.offset()));
        if (records.isEmpty()) {
          notePositions();
          forgetAbandonedFragments();
        }
        if (Instant.now().isAfter(nextDelete)) {
          deleteStored(Duration.ZERO);
          nextDelete = Instant.now().plus(BETWEEN_DELETES);
        }
      }
    } catch (WakeupException stopped) {
      LOG.debug("stopped while polling");
    } catch (InterruptedException | RuntimeException | Error e) {
      LOG.error("the indexer failed", e);
      failure = e;
    } finally {
      deleteStored(Duration.ofSeconds(2));
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  /** A position also moves when another indexer has deleted what it stored. */
  private void notePositions() {
    try {
      fragments
          .keySet()
          .forEach(
              partition -> storedUpTo.put(partition, consumer.position(partition, Duration.ZERO)));
    } catch (org.apache.kafka.common.errors.TimeoutException notKnownYet) {
      LOG.debug("a position is not known yet");
    }
  }

  private void forgetAbandonedFragments() {
    fragments.forEach(
        (partition, joiner) -> {
          if (consumer.currentLag(partition).orElse(1) == 0) {
            joiner.forgetAbandoned(Instant.now());
          }
        });
  }

  private List<JobMessage> decode(ConsumerRecords<byte[], byte[]> records) {
    List<JobMessage> messages = new ArrayList<>();
    for (TopicPartition partition : records.partitions()) {
      for (ConsumerRecord<byte[], byte[]> record : records.records(partition)) {
        try {
          requireNonNull(fragments.get(partition))
              .join(requireNonNullElse(record.value(), new byte[0]), record.offset(), Instant.now())
              .map(MessageFormat::read)
              .ifPresent(messages::add);
        } catch (UnreadableMessage e) {
          warnings.accept(
              "Passed over offset " + record.offset() + " of " + partition + ": " + e.getMessage());
        }
      }
    }
    return messages;
  }

  /** Waits out an outage of the database, and returns false if it was stopped first. */
  private boolean storePatiently(List<JobMessage> messages) throws InterruptedException {
    for (boolean said = false; !stopping; said = true) {
      try {
        store.store(messages);
        return true;
      } catch (MessageStore.Outage outage) {
        if (!said) {
          warnings.accept("Waiting for PostgreSQL: " + outage.getMessage());
        }
        Thread.sleep(POLL.toMillis());
      }
    }
    return false;
  }

  private void deleteStored(Duration wait) {
    Map<TopicPartition, RecordsToDelete> stored = new HashMap<>();
    storedUpTo.forEach(
        (partition, next) ->
            stored.put(
                partition,
                RecordsToDelete.beforeOffset(
                    requireNonNull(fragments.get(partition)).resumeAt(next))));
    try {
      kafka.admin().deleteRecords(stored).all().get(wait.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      LOG.warn("stored rows stay in the topic, and will be read again", e);
    } catch (TimeoutException | InterruptedException e) {
      LOG.debug("not waiting for the deletion of stored rows");
    }
  }
}
