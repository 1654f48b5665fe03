package dev.spillway.indexer.job;

import dev.spillway.common.message.Arrival;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Times;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jspecify.annotations.Nullable;

/**
 * Gives each request on the ingest topic a row, so that it shows as queued and can be cancelled.
 */
public final class Registrar implements AutoCloseable {
  /** Says what a message is. */
  @FunctionalInterface
  public interface Arrivals {
    Arrival of(Envelope message, Kafka.TopicInfo ingest, long offset);
  }

  private record Queued(Ticket ticket, String source, String after, String event) {
    /** The job of an event waits for itself, and so only for the indexers to see its row. */
    static Queued of(Ticket ticket, Arrival arrival, String after) {
      return new Queued(
          ticket,
          RunningJob.storable(arrival.source()),
          after.isEmpty() && arrival.kind() == Arrival.Kind.NEW_OBJECT
              ? ticket.id()
              : RunningJob.storable(after),
          arrival.eventId());
    }
  }

  /**
   * How far a topic is registered.
   *
   * @param checked the last message before there, if its time is known
   */
  private record Place(long next, Optional<Ticket> checked) {}

  private static final int AT_ONCE = 5000;

  private final Kafka kafka;
  private final Jdbi jdbi;
  private final Arrivals arrivals;
  private final TopicReader reader;
  private final LostOffsets lostOffsets;

  public Registrar(Kafka kafka, Database database, Arrivals arrivals) {
    this.kafka = kafka;
    this.jdbi = database.jdbi();
    this.arrivals = arrivals;
    this.reader = new TopicReader(kafka, Topic.INGEST);
    this.lostOffsets = new LostOffsets(kafka, database);
  }

  /** Registers all that was submitted before this call. Any number of processes may, at once. */
  public void catchUp() {
    Kafka.TopicInfo ingest = kafka.topic(Topic.INGEST);
    long end = lostOffsets.fill();
    Place place = place(ingest.id());
    if (place.checked().filter(this::hasBeenReplaced).isPresent()) {
      jdbi.useHandle(handle -> startOver(handle, ingest.id()));
      place = place(ingest.id());
    }
    for (; place.next() < end; place = place(ingest.id())) {
      if (!registerSome(ingest, place.next())) {
        break;
      }
    }
  }

  @Override
  public void close() {
    reader.close();
  }

  /** Has all that a topic holds looked at again. */
  static void startOver(Handle handle, String topicId) {
    handle.execute(
        "update spillway.epoch set registered = 0, checked_offset = null, checked_time = null where topic_id = ?",
        topicId);
  }

  private Place place(String topicId) {
    return jdbi.withHandle(
        handle -> {
          handle.execute("select spillway.order_of(?, 0, '-infinity', false)", topicId);
          return handle
              .select(
                  "select registered, checked_offset, checked_time from spillway.epoch where topic_id = ? order by epoch desc limit 1",
                  topicId)
              .map(
                  (row, context) -> {
                    long offset = row.getLong(2);
                    return new Place(
                        row.getLong(1),
                        Optional.ofNullable(Times.instant(row, "checked_time"))
                            .map(time -> new Ticket(topicId, offset, time, 0)));
                  })
              .one();
        });
  }

  /** A topic that has lost its end may have grown past it again before anyone has looked. */
  private boolean hasBeenReplaced(Ticket checked) {
    return reader
        .first(checked.offset())
        .filter(
            record ->
                record.offset() == checked.offset()
                    && Ticket.isLaterRequest(Envelope.timeOf(record), checked.submitted()))
        .isPresent();
  }

  /** Says whether there was anything to read. */
  private boolean registerSome(Kafka.TopicInfo ingest, long from) {
    List<Queued> found = new ArrayList<>();
    AtomicReference<@Nullable Ticket> last = new AtomicReference<>();
    long next =
        reader.read(
            0,
            from,
            record -> {
              if (found.size() == AT_ONCE) {
                return false;
              }
              last.set(new Ticket(ingest.id(), record.offset(), Envelope.timeOf(record), 0));
              Envelope.ticketOf(record, ingest.id())
                  .ifPresent(
                      ticket -> {
                        Arrival arrival = arrivals.of(Envelope.of(record), ingest, record.offset());
                        if (arrival.kind() != Arrival.Kind.OTHER_EVENT) {
                          found.add(
                              Queued.of(ticket, arrival, Envelope.header(record, Envelope.AFTER)));
                        }
                      });
              return true;
            });
    if (next <= from) {
      return false;
    }
    kafka.checkTopics();
    for (int misplaced : insert(found, ingest.id())) {
      refuse(found.get(misplaced));
    }
    Optional<Ticket> checked = Optional.ofNullable(last.get());
    jdbi.useHandle(
        handle ->
            handle.execute(
                "update spillway.epoch set registered = ?, checked_offset = ?::bigint, checked_time = ?::timestamptz where topic_id = ? and (select registered from spillway.epoch last where last.topic_id = epoch.topic_id order by last.epoch desc limit 1) = ?",
                next,
                checked.map(Ticket::offset).orElse(null),
                checked.map(ticket -> ticket.submitted().toString()).orElse(null),
                ingest.id(),
                from));
    return true;
  }

  /** Returns the indexes of the requests whose ids are those of earlier jobs. */
  private List<Integer> insert(List<Queued> jobs, String topicId) {
    return jdbi.withHandle(
        handle ->
            handle
                .createQuery(
                    """
                with request as (
                  select id, place, source, after, event, timestamptz 'epoch' + millis / 1000 * interval '1 s' + millis % 1000 * interval '1 ms' as sent, number
                  from unnest(:ids, :offsets, :sources, :times, :afters, :events) with ordinality as u (id, place, source, millis, after, event, number)),
                queued as (
                  insert into spillway.job (id, job_order, source, submitted, after_job, event)
                      select id, spillway.order_of(:topic, place, sent, false), source, sent, nullif(after, ''), nullif(event, '') from request
                  where not exists (select from spillway.job where job.id = request.id)
                  on conflict do nothing)
                select number - 1 from request
                where sent > (select submitted + interval '1.5 ms' from spillway.job where id = request.id)
                  and not exists (select from spillway.job where took_id_of = request.id and submitted = sent)
                """)
                .bindArray(
                    "ids", String.class, jobs.stream().map(job -> job.ticket().id()).toList())
                .bindArray(
                    "offsets", Long.class, jobs.stream().map(job -> job.ticket().offset()).toList())
                .bindArray("sources", String.class, jobs.stream().map(Queued::source).toList())
                .bindArray(
                    "times",
                    Long.class,
                    jobs.stream().map(job -> job.ticket().submitted().toEpochMilli()).toList())
                .bindArray("afters", String.class, jobs.stream().map(Queued::after).toList())
                .bindArray("events", String.class, jobs.stream().map(Queued::event).toList())
                .bind("topic", topicId)
                .mapTo(Integer.class)
                .list());
  }

  /**
   * Makes such a request a failed job with an id of its own. It is not simply submitted again,
   * since it would then outrank the requests that came after it.
   */
  private void refuse(Queued request) {
    String taken = request.ticket().id();
    Ticket own = lostOffsets.claim();
    jdbi.useTransaction(
        handle -> {
          handle.execute(
              "insert into spillway.job (id, job_order, state, source, submitted, finished, took_id_of, error) values (?, ?, 'failed', ?, ?, now(), ?, ?)",
              own.id(),
              JobOrder.of(handle, own, true),
              request.source(),
              request.ticket().submitted(),
              taken,
              "nothing of "
                  + request.source()
                  + " is loaded: Kafka had lost the end of its ingest topic, and gave this request the id of the earlier job "
                  + taken
                  + "\nSubmit it again.");
          handle.execute(
              "insert into spillway.job_tally values (?, ?, 1)",
              taken,
              Findings.WARNING
                  + "Kafka has since given this job's id to a later request, which is job "
                  + own.id()
                  + " and has failed");
        });
  }
}
