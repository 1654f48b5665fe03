package dev.spillway.loadtests.measure;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.ingest.infer.Hints;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.request.Caution;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Generator;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.generate.Workload;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjLongConsumer;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/** A generated workload that is ready to be sent. */
final class Submissions {
  /** Documents a second, for a workload that is paced. */
  static final int PACE = 50;

  private final Workload.Arrival arrival;
  private final Mapping mapping;
  private final Path file;
  private final List<byte[]> documents = new ArrayList<>();
  private Digest expected = new Digest();
  private long bytes;

  /** Generates it: into the file, or as documents in memory. */
  Submissions(
      Workload.Arrival arrival, Generator generator, int records, Mapping mapping, Path file)
      throws IOException {
    this.arrival = arrival;
    this.mapping = mapping;
    this.file = file;
    if (arrival == Workload.Arrival.BURST || arrival == Workload.Arrival.PACED) {
      for (int number = 0; number < records; number++) {
        documents.add(Sources.document(generator, number, expected));
        bytes += documents.get(number).length;
      }
      return;
    }
    OutputStream stored = Files.newOutputStream(file);
    CountingOutputStream counted =
        new CountingOutputStream(
            arrival == Workload.Arrival.GZIP ? new GZIPOutputStream(stored, 1 << 16) : stored);
    expected = Sources.write(generator, records, counted);
    bytes = counted.getByteCount();
  }

  Digest expected() {
    return expected;
  }

  /** The size of the XML. */
  long bytes() {
    return bytes;
  }

  int jobs() {
    return Math.max(1, documents.size());
  }

  /** Sends all, and tells of each job and of the moment at which it was sent. */
  void send(Kafka kafka, ObjLongConsumer<Ticket> sent) throws InterruptedException {
    long start = System.nanoTime();
    if (documents.isEmpty()) {
      JobRequest request =
          new JobRequest(
              file.toString(),
              "",
              mapping.asText(),
              Hints.NONE,
              null,
              Set.of(),
              0,
              JobRequest.Sync.NO,
              "",
              null,
              Caution.NONE);
      sent.accept(new IngestTopic(kafka).submit(request), start);
      return;
    }
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    List<Future<RecordMetadata>> answers = new ArrayList<>();
    for (byte[] document : documents) {
      if (arrival == Workload.Arrival.PACED) {
        TimeUnit.NANOSECONDS.sleep(
            start + TimeUnit.SECONDS.toNanos(answers.size()) / PACE - System.nanoTime());
      }
      ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(ingest.name(), document);
      record.headers().add("mapping", mapping.name().getBytes(UTF_8));
      long at = System.nanoTime();
      answers.add(
          kafka
              .producer()
              .send(
                  record,
                  (placed, refusal) -> {
                    if (refusal == null) {
                      sent.accept(
                          new Ticket(
                              ingest.id(),
                              placed.offset(),
                              Instant.ofEpochMilli(placed.timestamp()),
                              0),
                          at);
                    }
                  }));
    }
    answers.forEach(Kafka::await);
  }
}
