package dev.spillway.ingest.send;

import dev.spillway.common.message.Batch;
import dev.spillway.common.message.Fragments;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import java.util.ArrayList;
import java.util.List;

/** Sends messages to the rows topic, as fast as it is emptied. Several threads may share it. */
public final class KafkaRowsChannel implements RowsChannel {
  /** The messages of a job up to this size are sent in one go, and so make one request. */
  private static final int MOST_HELD = 64 << 10;

  private final List<Runnable> held = new ArrayList<>();
  private long roomToHold;
  private final Outbox outbox;
  private final int partitions;
  private final Backlog backlog;
  private final Metrics metrics;
  private final Runnable whileWaiting;

  /** Creates a channel whose waits for room {@code whileWaiting} may end, by throwing. */
  public KafkaRowsChannel(
      Kafka kafka, Outbox outbox, Backlog backlog, Metrics metrics, Runnable whileWaiting) {
    this(kafka.topic(Topic.ROWS).partitions(), outbox, backlog, metrics, whileWaiting);
  }

  /**
   * Creates one that uses only the first partitions. With one, jobs are stored in the order in
   * which they are sent.
   */
  public KafkaRowsChannel(
      int partitions, Outbox outbox, Backlog backlog, Metrics metrics, Runnable whileWaiting) {
    this.outbox = outbox;
    this.partitions = partitions;
    this.backlog = backlog;
    this.metrics = metrics;
    this.whileWaiting = whileWaiting;
  }

  @Override
  public void send(JobMessage message) {
    Ticket ticket = message.job().ticket();

    // All of a small job goes one way, and so is stored in one transaction. A plan may be for more
    // partitions than this process knows of.
    int partition =
        message instanceof Batch batch && batch.job().partitions() > 1
            ? batch.partition() % partitions
            : (int) (ticket.offset() % partitions);
    byte[] encoded = MessageFormat.write(message);
    backlog.awaitRoom(
        encoded.length,
        () -> {
          outbox.release(); // What it holds back counts against the room.
          whileWaiting.run();
        });
    metrics.record(Metric.SENT_BYTES, encoded.length);
    Runnable sending =
        () ->
            Fragments.cut(
                encoded,
                value ->
                    outbox.send(
                        Topic.ROWS,
                        partition,
                        ticket.key(),
                        value,
                        backlog.sending(partition, value.length)));
    if (!hold(message, encoded.length, sending)) {
      sending.run();
    }
  }

  /**
   * Whoever starts so small a job also sends its end, and through this channel, unless the job must
   * first change its feed.
   */
  private synchronized boolean hold(JobMessage message, int size, Runnable sending) {
    if (message instanceof JobStarted started
        && started.size() <= MOST_HELD
        && started.feedChange().length() == 0) {
      roomToHold = 2L * MOST_HELD;
    }
    roomToHold = message instanceof JobPlanned ? 0 : roomToHold - size;
    if (roomToHold > 0) {
      return held.add(sending);
    }
    held.forEach(Runnable::run);
    held.clear();
    return false;
  }
}
