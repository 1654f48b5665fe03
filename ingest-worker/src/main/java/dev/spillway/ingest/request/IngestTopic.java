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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;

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
    return submit(List.of(request), 0).get(0);
  }

  /**
   * Leaves jobs for the workers, in this order. The first {@code inTurn} run one after the other,
   * and before the rest.
   */
  public List<Ticket> submit(List<JobRequest> requests, int inTurn) {
    return send(requests, Map.of(), List.of(), inTurn);
  }

  /** Takes places for jobs that no worker will start unless it is told to. */
  public List<Ticket> claim(List<JobRequest> requests) {
    return send(requests, Map.of(Envelope.CLAIMED, ""), List.of(), 0);
  }

  /**
   * As {@link #submit}, for jobs that follow those which {@link #partsOf} finds, and that it then
   * finds too.
   */
  public List<Ticket> submitParts(
      Ticket parent, List<Ticket> earlier, List<JobRequest> requests, int inTurn) {
    return send(requests, Map.of(PART_OF, parent.key()), earlier, inTurn);
  }

  /** The parts that an attempt has submitted so far, in their order and by their source. */
  public Map<String, Ticket> partsOf(Ticket parent) {
    Map<String, Ticket> parts = new LinkedHashMap<>();

    try (TopicReader reader = new TopicReader(kafka, Topic.INGEST)) {
      reader.read(
          0,
          parent.offset(),
          record -> {
            if (Envelope.header(record, PART_OF).equals(parent.key())) {
              parts.putIfAbsent(
                  Requests.read(Envelope.of(record)).source(),
                  ticket(record.offset(), record.timestamp()));
            }
            return true;
          });
    }
    return parts;
  }

  private List<Ticket> send(
      List<JobRequest> requests, Map<String, String> headers, List<Ticket> earlier, int inTurn) {
    String topic = kafka.topic(Topic.INGEST).name();
    try {
      List<Future<RecordMetadata>> answers = new ArrayList<>();
      for (JobRequest request : requests) {
        ProducerRecord<byte[], byte[]> record =
            new ProducerRecord<>(topic, 0, null, RequestJson.write(request).getBytes(UTF_8));
        headers.forEach((name, value) -> record.headers().add(name, value.getBytes(UTF_8)));
        int after = Math.min(earlier.size() + answers.size(), inTurn) - 1;
        if (after >= 0) {
          Ticket first =
              after < earlier.size()
                  ? earlier.get(after)
                  : ticket(answers.get(after - earlier.size()));
          record.headers().add(Envelope.AFTER, first.id().getBytes(UTF_8));
        }
        answers.add(kafka.producer().send(record));
      }
      return answers.stream().map(this::ticket).toList();
    } catch (KafkaException e) {
      throw Failure.outside("Kafka refused a job on " + topic, e);
    }
  }

  private Ticket ticket(Future<RecordMetadata> answer) {
    RecordMetadata placed = Kafka.await(answer);
    return ticket(placed.offset(), placed.timestamp());
  }

  private Ticket ticket(long offset, long timestamp) {
    return new Ticket(kafka.topic(Topic.INGEST).id(), offset, Instant.ofEpochMilli(timestamp), 0);
  }
}
