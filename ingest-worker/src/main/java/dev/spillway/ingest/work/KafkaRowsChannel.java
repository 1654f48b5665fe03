package dev.spillway.ingest.work;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.row.PackedRecArray;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.watch.Metric;
import dev.spillway.common.watch.Metrics;
import dev.spillway.common.wire.WireWriter;

/** Sends messages to the rows topic, as fast as it is emptied. Several threads may share it. */
public final class KafkaRowsChannel implements RowsChannel {
  private final Outbox outbox;
  private final int partitions;
  private final Backlog backlog;
  private final Metrics metrics;
  private final Runnable whileWaiting;

  /** Creates a channel whose waits for room {@code whileWaiting} may end, by throwing. */
  public KafkaRowsChannel(
      Kafka kafka, Outbox outbox, Backlog backlog, Metrics metrics, Runnable whileWaiting) {
    this.outbox = outbox;
    this.partitions = kafka.topic(Topic.ROWS).partitions();
    this.backlog = backlog;
    this.metrics = metrics;
    this.whileWaiting = whileWaiting;
  }

  @Override
  public void send(JobMessage message) {
    Ticket ticket = message.job().ticket();
    int size =
        message instanceof Batch batch
            ? batch.rows().stream().mapToInt(PackedRecArray::packedSize).sum()
            : 0;
    // All of a small job goes one way, and so is stored in one transaction.
    int partition =
        message instanceof Batch batch && batch.job().partitions() > 1
            ? batch.partition()
            : (int) (ticket.offset() % partitions);
    backlog.awaitRoom(size, whileWaiting);
    WireWriter encoded = new WireWriter(4096 + size);
    MessageFormat.write(message, encoded);
    metrics.record(Metric.SENT_BYTES, encoded.size());
    Fragments.cut(
        encoded,
        value ->
            outbox.send(
                Topic.ROWS,
                partition,
                ticket.key(),
                value,
                backlog.sending(partition, value.length)));
  }
}
