package dev.spillway.common.topic;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Sends messages without waiting, and knows when the brokers have them all. Several threads may
 * share it.
 */
public final class Outbox {
  private final Kafka kafka;
  private final List<Runnable> held = new ArrayList<>();
  private long roomToHold;
  private int unanswered;
  private @Nullable Failure refusal;

  public Outbox(Kafka kafka) {
    this.kafka = kafka;
  }

  /**
   * Holds the next messages back, up to so many bytes or a flush, so that they make few requests.
   * Only one thread may send meanwhile.
   */
  public synchronized void hold(long bytes) {
    roomToHold = bytes;
  }

  /** Puts an entry into a journal of the splits topic. */
  public void send(int partition, TaskMessage message) {
    send(Topic.SPLITS, partition, message.key(), TaskFormat.write(message), offset -> {});
  }

  public void send(Task task) {
    send(task.partition(kafka.topic(Topic.SPLITS).partitions()), task);
  }

  /**
   * Sends a message, unless an earlier one was refused.
   *
   * @param placed hears of its offset, or of -1 if it is refused
   */
  public void send(Topic topic, int partition, String key, byte[] value, LongConsumer placed) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(kafka.topic(topic).name(), partition, key.getBytes(UTF_8), value);
    synchronized (this) {
      checkHealth();
      unanswered++;
      roomToHold -= value.length;
      if (roomToHold > 0) {
        held.add(() -> send(record, placed));
        return;
      }
    }
    release();
    send(record, placed);
  }

  /** Sends what is held back, and holds no more. */
  public void release() {
    List<Runnable> sendings;
    synchronized (this) {
      sendings = List.copyOf(held);
      held.clear();
      roomToHold = 0;
    }
    sendings.forEach(Runnable::run);
  }

  /** Waits until the brokers have everything that was sent, however long they are away. */
  public void flush() {
    release();
    awaitAnswers();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of a failure.
  private void send(ProducerRecord<byte[], byte[]> record, LongConsumer placed) {
    kafka
        .producer()
        .send(
            record,
            (sent, thrown) -> {
              placed.accept(thrown == null ? sent.offset() : -1);
              answered(record.topic(), thrown);
            });
  }

  private synchronized void awaitAnswers() {
    try {
      while (unanswered > 0 && refusal == null) {
        wait();
      }
    } catch (InterruptedException e) {
      throw new InterruptException(e);
    }
    checkHealth();
  }

  private synchronized void answered(String topic, @Nullable Exception thrown) {
    unanswered--;
    if (thrown != null && refusal == null) {
      refusal = Failure.outside("Kafka refused a message to " + topic, thrown);
    }
    notifyAll();
  }

  private void checkHealth() {
    if (refusal != null) {
      throw refusal;
    }
  }

  /** Returns when the brokers have one task. */
  public static void sendAndWait(Kafka kafka, Task task) {
    Outbox outbox = new Outbox(kafka);
    outbox.send(task);
    outbox.flush();
  }
}
