package dev.spillway.common.message;

import dev.spillway.common.wire.WireReader;
import dev.spillway.common.wire.WireWriter;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A job's place in the order, and one attempt at it.
 *
 * @param topicId the id of the ingest topic that gave the place
 * @param offset that place
 * @param attempt 0 at first, and one more each time that the job starts anew
 */
public record Ticket(String topicId, long offset, Instant submitted, int attempt) {
  private static final Pattern KEY = Pattern.compile("([\\w-]{1,40})/([0-9]{1,14})/([0-9]{1,4})");

  /** The job's id, which all its attempts share. */
  public String id() {
    return HexFormat.of().toHexDigits(topicId.hashCode()) + "-" + offset;
  }

  /** Names the attempt. As a message's key, it tells whose an unreadable value is. */
  public String key() {
    return topicId + "/" + offset + "/" + attempt;
  }

  /**
   * Whether a message at the same offset is a later request. Brokers that have lost the end of a
   * topic give its offsets out again. A time may lose a millisecond on its way through the
   * database.
   */
  public static boolean isLaterRequest(Instant message, Instant submitted) {
    return message.isAfter(submitted.plusMillis(1));
  }

  /** Reads what {@link #key} gave, which leaves out the time. */
  public static Optional<Ticket> ofKey(String key, Instant submitted) {
    Matcher parts = KEY.matcher(key);
    return parts.matches()
        ? Optional.of(
            new Ticket(
                parts.group(1),
                Long.parseLong(parts.group(2)),
                submitted,
                Integer.parseInt(parts.group(3))))
        : Optional.empty();
  }

  public void writeTo(WireWriter out) {
    out.text(topicId).number(offset).number(submitted.toEpochMilli()).number(attempt);
  }

  public static Ticket read(WireReader in) {
    return new Ticket(in.text(), in.number(), Instant.ofEpochMilli(in.number()), in.smallNumber());
  }
}
