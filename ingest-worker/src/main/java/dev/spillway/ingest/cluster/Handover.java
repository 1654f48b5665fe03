package dev.spillway.ingest.cluster;

import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.wire.UnreadableMessage;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;

/**
 * Lets a planner hand out splits that carry their bytes, but only so many at once, since the
 * workers hold all their open tasks in memory. It reads the journals to learn which are done.
 */
final class Handover implements AutoCloseable {
  private static final long MOST_OPEN_BYTES = 12 << 20;

  /** A message that says that a task is done is not longer. */
  private static final int SHORT = 256;

  private final Kafka kafka;
  private final Map<String, Integer> open = new HashMap<>();
  private @Nullable Consumer<byte[], byte[]> consumer;

  Handover(Kafka kafka) {
    this.kafka = kafka;
  }

  /** Whether a further split may be sent. If not, the workers are busy enough. */
  boolean hasRoom() {
    Consumer<byte[], byte[]> journals = consumer != null ? consumer : follow();
    for (ConsumerRecords<byte[], byte[]> read = journals.poll(Duration.ZERO);
        !read.isEmpty();
        read = journals.poll(Duration.ZERO)) {
      for (ConsumerRecord<byte[], byte[]> entry : read) {
        if (entry.value() != null && entry.value().length <= SHORT) {
          note(entry.value());
        }
      }
    }
    return open.values().stream().mapToLong(size -> size).sum() < MOST_OPEN_BYTES;
  }

  void sent(Task.Split task) {
    open.put(task.key(), task.split().length());
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private void note(byte[] entry) {
    try {
      if (TaskFormat.read(entry) instanceof TaskMessage.Done done) {
        open.remove(done.key());
      }
    } catch (UnreadableMessage e) {
      // The journal's owner warns of it.
    }
  }

  private Consumer<byte[], byte[]> follow() {
    Kafka.TopicInfo splits = kafka.topic(Topic.SPLITS);
    Map<Integer, Long> ends = kafka.ends(Topic.SPLITS);
    Consumer<byte[], byte[]> journals =
        kafka.consumer(
            null,
            Map.of(
                "fetch.max.bytes",
                4 << 20,
                "max.partition.fetch.bytes",
                4 << 20,
                "receive.buffer.bytes",
                -1));
    consumer = journals;
    journals.assign(ends.keySet().stream().map(splits::partition).toList());
    ends.forEach((partition, end) -> journals.seek(splits.partition(partition), end));
    return journals;
  }
}
