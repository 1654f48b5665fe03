package dev.spillway.ingest.mapping.value;

import dev.spillway.common.row.AttributeType;
import java.util.Optional;
import java.util.regex.Pattern;

/** Tells the dates and times that can mean only one thing from other texts. */
public final class TimeForms {
  /**
   * How a time is written.
   *
   * @param standard for a time, whether it can be read without the formats {@code iso8601} and
   *     {@code rfc822}; for a date, whether it has no zone
   */
  public record Form(AttributeType type, boolean standard) {}

  private static final Optional<Form> DATE = Optional.of(new Form(AttributeType.DATE, true));

  /** Stricter than the format, which also reads what could be a year first. */
  private static final Pattern MAIL =
      Pattern.compile(
          "(?i)([a-z]{3}, ?[0-9]{1,2} [a-z]{3} [0-9]{2,4}|[0-9]{1,2} [a-z]{3} [0-9]{4}) [0-9]{1,2}:[0-9]{2}.*");

  private TimeForms() {}

  public static Optional<Form> of(String text) {
    try {
      if (Dates.isCanonicalDate(text)) {
        return DATE;
      }
      Optional<Dates.Written> iso = Dates.written(text);
      Optional<Dates.Written> time =
          iso.isPresent() || !MAIL.matcher(text).matches() ? iso : MailDates.read(text);
      if (time.isEmpty()) {
        Dates.date(text);
        return Optional.of(new Form(AttributeType.DATE, false));
      }
      return Optional.of(
          new Form(
              time.get().zone() == null ? AttributeType.LOCAL_TIMESTAMP : AttributeType.TIMESTAMP,
              iso.isPresent() && text.charAt(4) == '-'));
    } catch (BadValue none) {
      return Optional.empty();
    }
  }
}
