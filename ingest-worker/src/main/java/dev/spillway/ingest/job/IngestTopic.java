package dev.spillway.ingest.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.topic.Kafka;
import java.time.Instant;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** Gives jobs their place in the order, by putting them on the ingest topic. */
public final class IngestTopic {
  /** Marks a request that its sender runs itself, so that no planner takes it. */
  static final String CLAIMED = "spillway-claimed";

  /** A job's place in the order. */
  public record Ticket(String topicId, long offset, Instant submitted) {}

  private final Producer<byte[], byte[]> producer;
  private final Kafka.TopicInfo topic;

  public IngestTopic(Producer<byte[], byte[]> producer, Kafka.TopicInfo topic) {
    this.producer = producer;
    this.topic = topic;
  }

  /** Takes a place for a job that the caller will run. */
  public Ticket claim(String location) throws InterruptedException {
    String request =
        "{\"source\":\""
            + new String(JsonStringEncoder.getInstance().quoteAsString(location))
            + "\"}";
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(topic.name(), 0, null, request.getBytes(UTF_8));
    record.headers().add(CLAIMED, new byte[0]);
    try {
      RecordMetadata placed = producer.send(record).get();
      return new Ticket(topic.id(), placed.offset(), Instant.ofEpochMilli(placed.timestamp()));
    } catch (ExecutionException e) {
      throw Failure.outside("Kafka refused a job on " + topic.name(), e);
    }
  }
}
