package dev.spillway.indexer.job;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.database.Database;
import java.time.Instant;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jdbi.v3.core.Jdbi;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps an ingest topic from giving out an offset twice, as it would after its brokers have been
 * put back from a copy or have lost their last messages. The offset is a job's id and its place in
 * the order.
 */
public final class LostOffsets {
  private static final Logger LOG = LoggerFactory.getLogger(LostOffsets.class);

  private final Kafka kafka;
  private final Jdbi jdbi;

  public LostOffsets(Kafka kafka, Database database) {
    this.kafka = kafka;
    this.jdbi = database.jdbi();
  }

  /**
   * The offset after all that the database has heard of. A message that is sent after this call
   * must get no lower one.
   */
  public long firstUnused() {
    return jdbi.withHandle(
        handle ->
            handle
                .select(
                    """
                select coalesce(max(greatest(first_offset, registered, (select %s + 1 from spillway.job where %s order by job_order desc limit 1))), 0)
                from (select * from spillway.epoch where topic_id = ? order by epoch desc limit 1) epoch
                """
                        .formatted(JobOrder.offset(), JobOrder.isInEpoch()),
                    kafka.topic(Topic.INGEST).id())
                .mapTo(Long.class)
                .one());
  }

  /**
   * Fills the topic up to there, if it ends before, and has all of it registered again: requests
   * may have come meanwhile. Returns where it ends.
   */
  public long fill() {
    long wanted = firstUnused();
    long end = kafka.ends(Topic.INGEST).getOrDefault(0, 0L);
    if (end >= wanted) {
      return end;
    }
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    LOG.warn(
        "{} has lost its last {}; new jobs go on after them",
        ingest.name(),
        Phrases.count(wanted - end, "message"));
    long last =
        Stream.generate(this::sendFiller)
            .limit(wanted - end)
            .reduce((earlier, later) -> later)
            .map(Kafka::await)
            .orElseThrow()
            .offset();
    jdbi.useHandle(handle -> Registrar.startOver(handle, ingest.id()));
    return last + 1;
  }

  /** Takes a place after all others, for a job that has no request. */
  public Ticket claimNext() {
    fill();
    return claim();
  }

  /** Takes a place that is no request's. */
  Ticket claim() {
    RecordMetadata placed = Kafka.await(sendFiller());
    return new Ticket(
        kafka.topic(Topic.INGEST).id(),
        placed.offset(),
        Instant.ofEpochMilli(placed.timestamp()),
        0);
  }

  private Future<RecordMetadata> sendFiller() {
    ProducerRecord<byte[], byte[]> filler =
        new ProducerRecord<>(kafka.topic(Topic.INGEST).name(), 0, null, new byte[0]);
    filler.headers().add(Envelope.CLAIMED, new byte[0]);
    return kafka.producer().send(filler);
  }
}
