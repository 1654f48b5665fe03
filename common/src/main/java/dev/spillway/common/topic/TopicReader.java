package dev.spillway.common.topic;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Reads a topic on demand, as far as it goes at that moment. Several threads may share it. */
public final class TopicReader implements AutoCloseable {
  /** A fetch that waits for more would hold up the next question on its connection. */
  private static final Map<String, Object> FETCHING =
      Map.of("fetch.max.wait.ms", 0, "max.partition.fetch.bytes", 256 << 10);

  private final Kafka kafka;
  private final Topic topic;
  private @Nullable Consumer<byte[], byte[]> consumer;

  public TopicReader(Kafka kafka, Topic topic) {
    this.kafka = kafka;
    this.topic = topic;
  }

  /**
   * Shows a visitor the messages from an offset on, or from the oldest if that one is deleted.
   *
   * @param visitor returns false for the first message that it does not take
   * @return the offset at which to go on
   */
  public synchronized long read(
      int partitionNumber, long from, Predicate<ConsumerRecord<byte[], byte[]>> visitor) {
    if (consumer == null) {
      consumer = kafka.consumer(null, FETCHING);
    }
    TopicPartition partition = kafka.topic(topic).partition(partitionNumber);
    if (!consumer.assignment().contains(partition)) {
      consumer.assign(List.of(partition));
    }
    long end =
        requireNonNull(consumer.endOffsets(List.of(partition), Kafka.PATIENCE).get(partition));
    long next = from;
    consumer.seek(partition, from);
    for (Instant deadline = Instant.now().plus(Kafka.PATIENCE); next < end; ) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(50))) {
        if (!visitor.test(record)) {
          return record.offset();
        }
      }
      long position = consumer.position(partition, Kafka.PATIENCE);
      if (position != next) {
        deadline = Instant.now().plus(Kafka.PATIENCE);
      } else if (Instant.now().isAfter(deadline)) {
        throw new TimeoutException("no message of " + partition + " arrives");
      }
      next = position;
    }
    return next;
  }

  /** The first message of the first partition at or after an offset. */
  public Optional<ConsumerRecord<byte[], byte[]>> first(long from) {
    List<ConsumerRecord<byte[], byte[]>> found = new ArrayList<>();
    read(0, from, record -> !found.add(record));
    return found.stream().findFirst();
  }

  @Override
  public synchronized void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}
