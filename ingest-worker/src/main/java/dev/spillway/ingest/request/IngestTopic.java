package dev.spillway.ingest.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.header.Header;

/** Gives jobs their place in the order, by putting them on the ingest topic. */
public final class IngestTopic {
  /** The header that names the attempt whose folder or archive a request comes from. */
  private static final String PART_OF = "spillway-part-of";

  private final Kafka kafka;

  public IngestTopic(Kafka kafka) {
    this.kafka = kafka;
  }

  /** Leaves a job for the workers. */
  public Ticket submit(JobRequest request) {
    return submit(List.of(request)).get(0);
  }

  /** Leaves jobs for the workers, in this order. */
  public List<Ticket> submit(List<JobRequest> requests) {
    return send(requests, Map.of());
  }

  /** Takes places for jobs that no worker will start unless it is told to. */
  public List<Ticket> claim(List<JobRequest> requests) {
    return send(requests, Map.of(Envelope.CLAIMED, ""));
  }

  /** Leaves jobs for the workers that {@link #partsOf} finds again. */
  public List<Ticket> submitParts(Ticket parent, List<JobRequest> requests) {
    return send(requests, Map.of(PART_OF, parent.key()));
  }

  /** The parts that an attempt has submitted so far, in their order and by their source. */
  public Map<String, Ticket> partsOf(Ticket parent) {
    Map<String, Ticket> parts = new LinkedHashMap<>();
    byte[] key = parent.key().getBytes(UTF_8);
    try (TopicReader reader = new TopicReader(kafka, Topic.INGEST)) {
      reader.read(
          0,
          parent.offset(),
          record -> {
            Header partOf = record.headers().lastHeader(PART_OF);
            if (partOf != null && Arrays.equals(partOf.value(), key)) {
              parts.putIfAbsent(
                  Requests.read(Envelope.of(record)).source(),
                  ticket(record.offset(), record.timestamp()));
            }
            return true;
          });
    }
    return parts;
  }

  private List<Ticket> send(List<JobRequest> requests, Map<String, String> headers) {
    String topic = kafka.topic(Topic.INGEST).name();
    try {
      List<Future<RecordMetadata>> answers = new ArrayList<>();
      for (JobRequest request : requests) {
        ProducerRecord<byte[], byte[]> record =
            new ProducerRecord<>(topic, 0, null, RequestJson.write(request).getBytes(UTF_8));
        headers.forEach((name, value) -> record.headers().add(name, value.getBytes(UTF_8)));
        answers.add(kafka.producer().send(record));
      }
      return answers.stream()
          .map(Kafka::await)
          .map(placed -> ticket(placed.offset(), placed.timestamp()))
          .toList();
    } catch (KafkaException e) {
      throw Failure.outside("Kafka refused a job on " + topic, e);
    }
  }

  private Ticket ticket(long offset, long timestamp) {
    return new Ticket(kafka.topic(Topic.INGEST).id(), offset, Instant.ofEpochMilli(timestamp), 0);
  }
}
