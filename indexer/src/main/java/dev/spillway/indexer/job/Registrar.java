package dev.spillway.indexer.job;

import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.indexer.database.Database;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/**
 * Gives each request on the ingest topic a row, so that it shows as queued and can be cancelled.
 */
public final class Registrar implements AutoCloseable {
  /** Names the source of a request. */
  @FunctionalInterface
  public interface Sources {
    String of(Envelope request, Kafka.TopicInfo ingest, long offset);
  }

  private record Queued(Ticket ticket, String source) {}

  private static final int AT_ONCE = 5000;

  private final Kafka kafka;
  private final Jdbi jdbi;
  private final Sources sources;
  private final TopicReader reader;

  public Registrar(Kafka kafka, Database database, Sources sources) {
    this.kafka = kafka;
    this.jdbi = database.jdbi();
    this.sources = sources;
    this.reader = new TopicReader(kafka, Topic.INGEST);
  }

  /** Registers all that was submitted before this call. Any number of processes may, at once. */
  public void catchUp() {
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    long base = jdbi.withHandle(handle -> JobOrder.baseOf(handle, ingest.id()));
    List<Queued> found = new ArrayList<>();
    do {
      found.clear();
      long from = jdbi.withHandle(handle -> registered(handle, ingest.id()));
      long next =
          reader.read(
              0,
              from,
              record -> {
                boolean room = found.size() < AT_ONCE;
                Envelope.ticketOf(record, ingest.id())
                    .filter(ticket -> room)
                    .ifPresent(
                        ticket ->
                            found.add(
                                new Queued(
                                    ticket,
                                    sources.of(Envelope.of(record), ingest, record.offset()))));
                return room;
              });
      if (next > from) {
        kafka.checkTopics();
        insert(found, base, ingest.id(), next);
      }
    } while (found.size() == AT_ONCE);
  }

  @Override
  public void close() {
    reader.close();
  }

  static long registered(Handle handle, String topicId) {
    return handle
        .select("select registered from spillway.epoch where topic_id = ?", topicId)
        .mapTo(Long.class)
        .one();
  }

  private void insert(List<Queued> jobs, long base, String topicId, long next) {
    jdbi.useHandle(
        handle ->
            handle
                .createUpdate(
                    """
                    with queued as (
                      insert into spillway.job (id, job_order, source, submitted)
                      select id, job_order, source, to_timestamp(millis / 1000.0)
                      from unnest(:ids, :orders, :sources, :times) as u (id, job_order, source, millis)
                      where not exists (select from spillway.job where job.id = u.id)
                      on conflict do nothing)
                    update spillway.epoch set registered = greatest(registered, :next) where topic_id = :topic
                    """)
                .bindArray(
                    "ids", String.class, jobs.stream().map(job -> job.ticket().id()).toList())
                .bindArray(
                    "orders",
                    Long.class,
                    jobs.stream().map(job -> base + job.ticket().offset()).toList())
                .bindArray(
                    "sources",
                    String.class,
                    jobs.stream().map(job -> RunningJob.storable(job.source())).toList())
                .bindArray(
                    "times",
                    Long.class,
                    jobs.stream().map(job -> job.ticket().submitted().toEpochMilli()).toList())
                .bind("next", next)
                .bind("topic", topicId)
                .execute());
  }
}
