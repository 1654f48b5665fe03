package dev.spillway.ingest.work;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.wire.WireWriter;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.DoubleAdder;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** Sends messages to the rows topic. Several threads may share it. */
public final class KafkaRowsChannel implements RowsChannel {
  private final Producer<byte[], byte[]> producer;
  private final String topic;
  private final DoubleAdder recordsSent = new DoubleAdder();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  public KafkaRowsChannel(Producer<byte[], byte[]> producer, String topic) {
    this.producer = producer;
    this.topic = topic;
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of a failure.
  public void send(int partition, JobMessage message) {
    checkHealth();
    WireWriter encoded =
        new WireWriter(
            message instanceof Batch batch
                ? 4096 + batch.rows().stream().mapToInt(PackedRecArray::packedSize).sum()
                : 4096);
    MessageFormat.write(message, encoded);
    if (message instanceof Batch batch) {
      recordsSent.add((batch.upTo() - batch.after()) / (double) batch.job().partitions());
    }
    Fragments.cut(
        encoded,
        value ->
            producer.send(
                new ProducerRecord<>(topic, partition, null, value),
                (sent, thrown) -> failure.compareAndSet(null, thrown)));
  }

  /** About how many records have been sent; exactly, once their splits are closed. */
  public long recordsSent() {
    return Math.round(recordsSent.sum());
  }

  /** Waits until the brokers have everything that was sent. */
  public void flush() {
    producer.flush();
    checkHealth();
  }

  private void checkHealth() {
    Exception thrown = failure.get();
    if (thrown != null) {
      throw Failure.outside("Kafka refused a message to " + topic, thrown);
    }
  }
}
