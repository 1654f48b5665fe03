package dev.spillway.console.page;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.Sizes;
import dev.spillway.common.value.Undefined;
import dev.spillway.indexer.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Puts values into words for the templates, which escape them. */
public final class Show {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);
  private static final Pattern UPLOAD = Pattern.compile(BlobRef.URL_PATTERN + "(/?)");

  private static final Pattern LETTER = Pattern.compile("\\X");

  private Show() {}

  /** In a zone, which is not named. */
  public static String time(Instant time, ZoneId zone) {
    return TIME.format(time.atZone(zone));
  }

  public static String took(Duration time) {
    return time.toSeconds() < 60
        ? String.format(Locale.ROOT, "%.1f s", Math.max(0, time.toMillis()) / 1000.0)
        : time.toHours() < 1
            ? time.toMinutes() + " min " + time.toSecondsPart() + " s"
            : time.toHours() + " h " + time.toMinutesPart() + " min";
  }

  /** A message or a location, in which an upload goes by its file's name. */
  public static String plain(String text) {
    return UPLOAD.matcher(text).replaceAll(found -> found.group(3).isEmpty() ? "upload" : "");
  }

  /** The same for a message, whose advice then names the controls of the pages. */
  public static String message(String text) {
    return title(Hints.forPage(plain(text)));
  }

  /** The last part of a location. */
  public static String file(String location) {
    return plain(location).replaceFirst("(?s).*/(?=.)", "");
  }

  /**
   * Starts a text with a capital, unless it starts with the name of a file, attribute or setting.
   */
  public static String title(String text) {
    return text.matches("(?s)[a-z]+( .*)?")
        ? text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1)
        : text;
  }

  /** Ends a long text with an ellipsis, and never between a letter and its accent. */
  public static String clip(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    Matcher letter = LETTER.matcher(text).region(0, Math.min(text.length(), most + 64));
    int end = 0;
    while (letter.find() && letter.end() <= most) {
      end = letter.end();
    }
    return text.substring(0, end).stripTrailing() + "…";
  }

  /** A value in a cell of a table; null for none. */
  public static @Nullable String cell(@Nullable Object value, int most) {
    if (value == null || value instanceof Undefined || value.equals(List.of())) {
      return null;
    } else if (value instanceof BlobRef blob) {
      return "file of " + Sizes.format(blob.size());
    } else if (value instanceof List<?> items) {
      return items.get(0) instanceof Map<?, ?>
          ? Phrases.count(items.size(), "row")
          : clip(
              items.stream()
                  .limit(most)
                  .map(item -> requireNonNullElse(cell(item, most), ""))
                  .collect(joining(", ")),
              most);
    }
    return clip(Json.text(value), most);
  }
}
