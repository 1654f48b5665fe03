package dev.spillway.common.topic;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * A producer whose first message to a partition travels alone. A broker that does not know a
 * producer takes any sequence number from it. If it turned the first message away, as it does while
 * it takes over a partition, and accepts the second, the first is out of order and is retried for
 * ever (KAFKA-15591). Several threads may share it.
 */
public final class Sender {
  /** A broker forgets an idle producer, by default after a day. */
  private static final Duration REMEMBERED = Duration.ofMinutes(10);

  private final Producer<byte[], byte[]> producer;
  private final Map<TopicPartition, Long> answeredAt = new HashMap<>();
  private final Set<TopicPartition> awaitingFirst = new HashSet<>();

  Sender(Producer<byte[], byte[]> producer) {
    this.producer = producer;
  }

  /** Sends a record, which must name its partition if the topic has several. */
  public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record) {
    return send(record, (placed, thrown) -> {});
  }

  /** The same, with a callback, which must not send. */
  public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, Callback callback) {
    TopicPartition partition =
        new TopicPartition(record.topic(), requireNonNullElse(record.partition(), 0));
    boolean first = awaitTurn(partition);
    try {
      return producer.send(
          record,
          (placed, thrown) -> {
            answered(partition, first, thrown == null);
            callback.onCompletion(placed, thrown);
          });
    } catch (RuntimeException e) {
      answered(partition, first, false);
      throw e;
    }
  }

  /** Waits until all that has been sent is answered. */
  public void flush() {
    producer.flush();
  }

  /** Gives up what is unanswered. */
  void close() {
    producer.close(Duration.ZERO);
  }

  /** Says whether the next message is the first that the partition's broker knows of. */
  private synchronized boolean awaitTurn(TopicPartition partition) {
    try {
      while (awaitingFirst.contains(partition)) {
        wait();
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
    Long at = answeredAt.get(partition);
    return (at == null || System.nanoTime() - at > REMEMBERED.toNanos())
        && awaitingFirst.add(partition);
  }

  private synchronized void answered(TopicPartition partition, boolean first, boolean stored) {
    if (stored) {
      answeredAt.put(partition, System.nanoTime());
    }
    if (first) {
      awaitingFirst.remove(partition);
      notifyAll();
    }
  }
}
