package dev.spillway.common.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.value.Bytes;
import java.time.Instant;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;

/**
 * A message on the ingest topic, as any client may have written it.
 *
 * @param mapping the header of that name, or the empty string
 * @param feed the same
 */
public record Envelope(Bytes value, String mapping, String feed) {
  /** The header that marks a request which its sender runs itself, so that no worker takes it. */
  public static final String CLAIMED = "spillway-claimed";

  /**
   * The header that names a job which must have ended first. An indexer then starts the request.
   */
  public static final String AFTER = "spillway-after";

  /**
   * A broker limits a message only as compressed. Of a larger one, a byte more than this is kept.
   */
  public static final int LARGEST = 16 << 20;

  public static Envelope of(ConsumerRecord<byte[], byte[]> record) {

    return new Envelope(
        record.value() == null
            ? Bytes.EMPTY
            : Bytes.of(record.value(), 0, Math.min(LARGEST + 1, record.value().length)),
        header(record, "mapping"),
        header(record, "feed"));
  }

  /** The text of a message's header, or the empty string. */
  public static String header(ConsumerRecord<byte[], byte[]> record, String name) {
    Header header = record.headers().lastHeader(name);
    return header == null || header.value() == null
        ? ""
        : new String(header.value(), UTF_8).strip();
  }

  /** The first attempt at the job of a message, unless its sender has claimed it. */
  public static Optional<Ticket> ticketOf(ConsumerRecord<byte[], byte[]> record, String topicId) {

    return record.headers().lastHeader(CLAIMED) == null
        ? Optional.of(new Ticket(topicId, record.offset(), timeOf(record), 0))
        : Optional.empty();
  }

  /** The time may be the sender's own, and one that no database holds. */
  public static Instant timeOf(ConsumerRecord<byte[], byte[]> record) {
    return Instant.ofEpochMilli(Math.max(0, Math.min(record.timestamp(), 1L << 47)));
  }
}
