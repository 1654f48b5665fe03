package dev.spillway.ingest.cluster;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Arrival;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.request.Requests;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;

/**
 * Turns each request on the ingest topic into a task, with no source opened, so that none can block
 * the topic. The worker that owns the first partition of the splits topic does this for all.
 */
final class Dispatcher {
  /** A larger request is read again by its planner, and not held while it waits. */
  private static final int LARGEST_CARRIED = 8 << 10;

  private static final int MOST_WAITING = 2000;
  private static final Duration POLL = Duration.ofMillis(200);

  private final Kafka kafka;
  private final Journals journals;
  private final Metrics metrics;
  private final Consumer<byte[], byte[]> consumer;

  /** Whether the consumer's position is one up to which all is dispatched. */
  private boolean inStep;

  Dispatcher(Kafka kafka, Journals journals, Metrics metrics) {
    this.metrics = metrics;
    this.kafka = kafka;
    this.journals = journals;
    this.consumer = kafka.consumer(Group.PLANNERS, Map.of("fetch.max.bytes", 1 << 20));
  }

  Loop loop() {
    return new Loop(
        "dispatcher",
        Duration.ZERO,
        this::step,
        () -> consumer.close(CloseOptions.timeout(Duration.ZERO)));
  }

  private void step() throws InterruptedException {
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    inStep &= journals.owns(0);
    if (!journals.owns(0) || journals.unknownJobs() > MOST_WAITING) {
      Thread.sleep(POLL.toMillis());
      return;
    } else if (!inStep) {
      consumer.unsubscribe();
      consumer.assign(List.of(ingest.partition(0)));
    }
    inStep = false;
    ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
    if (!records.isEmpty()) {
      kafka.checkTopics();
      Outbox outbox = new Outbox(kafka);
      outbox.hold(1 << 20);
      for (ConsumerRecord<byte[], byte[]> record : records) {
        Envelope request = Envelope.of(record);
        Arrival.Kind kind = Requests.describe(request, ingest, record.offset()).kind();
        if (kind != Arrival.Kind.REQUEST) {
          metrics.record(
              Metric.BUCKET_EVENTS, kind == Arrival.Kind.NEW_OBJECT ? "new_object" : "other", 1);
          continue;
        }
        boolean small =
            request.value().length() + request.mapping().length() + request.feed().length()
                <= LARGEST_CARRIED;
        Envelope.ticketOf(record, ingest.id())
            .filter(ticket -> Envelope.header(record, Envelope.AFTER).isEmpty())
            .ifPresent(
                ticket ->
                    outbox.send(new Task.Plan(ticket, small ? request : null, Bytes.EMPTY, null)));
      }
      outbox.flush();
      commit(records);
    }
    inStep = true;
  }

  private void commit(ConsumerRecords<byte[], byte[]> records) {
    try {
      consumer.commitSync(records.nextOffsets(), Kafka.PATIENCE);
    } catch (CommitFailedException e) {
      throw Failure.outside("another program uses Spillway's consumer group of planners", e);
    }
  }
}
