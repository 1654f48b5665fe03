package dev.spillway.indexer.consume;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Fills the lanes from the rows topic. It never waits for the database: when the lanes are full it
 * pauses their partitions and keeps polling, and so keeps its place in the group.
 */
final class RowsReader implements ConsumerRebalanceListener {
  private static final Logger LOG = LoggerFactory.getLogger(RowsReader.class);
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration BETWEEN_COMMITS = Duration.ofSeconds(1);

  /** A fetch that waits holds up the next one, for a partition that has just been resumed. */
  private static final Map<String, Object> FETCHING =
      Map.of(
          "max.partition.fetch.bytes",
          4 << 20,
          "fetch.max.bytes",
          4 << 20,
          "fetch.max.wait.ms",
          50,
          "receive.buffer.bytes",
          -1);

  private final Kafka kafka;
  private final PartitionQueues lanes;
  private final Metrics metrics;
  private final boolean inGroup;
  private final Consumer<byte[], byte[]> consumer;
  private final Map<TopicPartition, Fragments> fragments = new HashMap<>();
  private Instant nextCommit = Instant.MIN;
  private Map<TopicPartition, Long> committed = Map.of();

  /**
   * Creates a reader. One outside the group waits for no rebalance: it reads all partitions from
   * their oldest message, and the high-water marks drop what another has stored meanwhile.
   */
  RowsReader(Kafka kafka, PartitionQueues lanes, Metrics metrics, boolean inGroup) {
    Kafka.TopicInfo rows = kafka.topic(Topic.ROWS);
    this.kafka = kafka;
    this.lanes = lanes;
    this.metrics = metrics;
    this.inGroup = inGroup;
    this.consumer = kafka.consumer(inGroup ? Group.INDEXERS : null, FETCHING);
    if (inGroup) {
      consumer.subscribe(List.of(rows.name()), this);
    }
  }

  void step() throws InterruptedException {
    if (!inGroup) {
      takeNewPartitions();
    }
    Set<TopicPartition> full = lanes.full();
    consumer.pause(full);
    consumer.resume(
        consumer.paused().stream().filter(partition -> !full.contains(partition)).toList());
    boolean allFull = !full.isEmpty() && full.size() == fragments.size();
    if (allFull) {
      lanes.awaitTurn(POLL);
    }
    ConsumerRecords<byte[], byte[]> records = consumer.poll(allFull ? Duration.ZERO : POLL);
    fragments.forEach((partition, joiner) -> read(partition, joiner, records.records(partition)));
    if (Instant.now().isAfter(nextCommit)) {
      report();
      nextCommit = Instant.now().plus(BETWEEN_COMMITS);
    }
  }

  void close() {
    report();
    consumer.close(CloseOptions.timeout(inGroup ? Duration.ofSeconds(2) : Duration.ZERO));
  }

  @Override
  public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      fragments.put(partition, new Fragments());
      lanes.add(partition);
    }
    if (inGroup && !partitions.isEmpty()) {
      LOG.info(
          "now indexing the partitions {}",
          fragments.keySet().stream().map(TopicPartition::partition).sorted().toList());
    }
  }

  @Override
  public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
    for (TopicPartition partition : partitions) {
      fragments.remove(partition);
      lanes.remove(partition);
    }
  }

  private void takeNewPartitions() {
    Kafka.TopicInfo rows = kafka.topic(Topic.ROWS);
    if (rows.partitions() > fragments.size()) {
      consumer.assign(rows.allPartitions());
      onPartitionsAssigned(rows.allPartitions().subList(fragments.size(), rows.partitions()));
    }
  }

  private void read(
      TopicPartition partition, Fragments joiner, List<ConsumerRecord<byte[], byte[]>> records) {
    List<PartitionQueues.Arrival> arrivals = new ArrayList<>();
    long next = -1;
    for (ConsumerRecord<byte[], byte[]> record : records) {
      next = record.offset() + 1;
      try {
        Optional<byte[]> whole =
            joiner.join(
                requireNonNullElse(record.value(), new byte[0]), record.offset(), Instant.now());
        if (whole.isPresent()) {
          arrivals.add(
              new PartitionQueues.Arrival(
                  MessageFormat.read(whole.get()), whole.get().length, joiner.resumeAt(next)));
        }
      } catch (RuntimeException unreadable) {
        long resumeAt = joiner.resumeAt(next);
        failureOf(record, unreadable)
            .ifPresent(failed -> arrivals.add(new PartitionQueues.Arrival(failed, 0, resumeAt)));
      }
    }
    try {
      if (records.isEmpty()) {
        // A position also moves when another indexer has deleted what it stored.
        next = consumer.position(partition, Duration.ZERO);
        if (joiner.resumeAt(next) < next && consumer.currentLag(partition).orElse(1) == 0) {
          joiner.forgetAbandoned(Instant.now());
        }
      }
      lanes.read(partition, arrivals, joiner.resumeAt(next));
    } catch (TimeoutException notKnownYet) {
      LOG.trace("the position in {} is not known yet", partition);
    }
  }

  /**
   * A message that names no job is a stranger's; if it was a job's after all, that job stalls and
   * is sent again.
   */
  private static Optional<JobMessage> failureOf(
      ConsumerRecord<byte[], byte[]> record, RuntimeException unreadable) {
    String why =
        "at offset %d of %s-%d, %s"
            .formatted(
                record.offset(), record.topic(), record.partition(), Failure.reason(unreadable));
    LOG.warn("{}", why);
    return Ticket.ofKey(
            new String(requireNonNullElse(record.key(), new byte[0]), UTF_8), Instant.now())
        .map(
            ticket ->
                new JobFailed(
                    JobRef.unplanned(ticket, ""),
                    why + "\nSee that no indexer is older than a worker, and retry the job.",
                    true));
  }

  /**
   * Only the operator's tools need the group's offsets: a reader may start anywhere before them.
   */
  private void report() {
    if (!inGroup) {
      return;
    }
    metrics.record(
        Metric.LAG_MESSAGES,
        lanes.waitingMessages()
            + consumer.assignment().stream()
                .mapToLong(partition -> consumer.currentLag(partition).orElse(0))
                .sum());
    Map<TopicPartition, Long> stored = lanes.storedUpTo();
    if (!stored.equals(committed)) {
      Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
      stored.forEach((partition, offset) -> offsets.put(partition, new OffsetAndMetadata(offset)));
      committed = stored;
      consumer.commitAsync(
          offsets, (sent, thrown) -> committed = thrown == null ? committed : Map.of());
    }
  }
}
