package dev.spillway.ingest.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import java.time.Instant;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;

/** Gives jobs their place in the order, by putting them on the ingest topic. */
public final class IngestTopic {
  private final Kafka kafka;

  public IngestTopic(Kafka kafka) {
    this.kafka = kafka;
  }

  /** Leaves a job for the workers. */
  public Ticket submit(JobRequest request) {
    return send(record(request));
  }

  /** Takes a place for a job that the caller will run. */
  public Ticket claim(String location) {
    ProducerRecord<byte[], byte[]> record = record(JobRequest.plain(location, ""));
    record.headers().add(Envelope.CLAIMED, new byte[0]);
    return send(record);
  }

  private ProducerRecord<byte[], byte[]> record(JobRequest request) {
    return new ProducerRecord<>(
        kafka.topic(Topic.INGEST).name(), 0, null, RequestJson.write(request).getBytes(UTF_8));
  }

  private Ticket send(ProducerRecord<byte[], byte[]> record) {
    try {
      RecordMetadata placed = Kafka.await(kafka.producer().send(record));
      return new Ticket(
          kafka.topic(Topic.INGEST).id(),
          placed.offset(),
          Instant.ofEpochMilli(placed.timestamp()),
          0);
    } catch (KafkaException e) {
      throw Failure.outside("Kafka refused a job on " + record.topic(), e);
    }
  }
}
