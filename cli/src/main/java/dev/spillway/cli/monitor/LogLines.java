package dev.spillway.cli.monitor;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes one line of each event, as text or JSON, with no secret in it. */
public final class LogLines extends LayoutBase<ILoggingEvent> {
  /** Hiding a shorter one would only point at it, in every word that holds it. */
  private static final int SHORTEST_SECRET = 4;

  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSX", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private final boolean json;
  private final List<String> secrets;

  public LogLines(boolean json, Set<String> secrets) {
    this.json = json;
    this.secrets =
        secrets.stream()
            .filter(secret -> secret.length() >= SHORTEST_SECRET)
            .sorted(Comparator.comparingInt(String::length).reversed())
            .toList();
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    String time = TIME.format(event.getInstant());
    String job = event.getMDCPropertyMap().get("job");
    String message = hide(event.getFormattedMessage());
    String trace =
        event.getThrowableProxy() == null
            ? null
            : hide(ThrowableProxyUtil.asString(event.getThrowableProxy()));
    if (!json) {
      String origin =
          event.getLoggerName().startsWith("dev.spillway.") ? "" : event.getLoggerName() + ": ";
      return "%s %-5s %s%s%s%s\n"
          .formatted(
              time,
              event.getLevel(),
              job == null ? "" : "job " + job + ": ",
              origin,
              Phrases.oneLine(message.replace('\n', ' ')),
              trace == null ? "" : "\n\t" + trace.strip().replace("\n", "\n\t"));
    }
    Map<String, @Nullable Object> line =
        Json.object(
            "time",
            time,
            "level",
            event.getLevel().toString(),
            "job",
            job,
            "logger",
            event.getLoggerName(),
            "message",
            message,
            "trace",
            trace);
    line.values().removeIf(Objects::isNull);
    StringWriter text = new StringWriter();
    try {
      new JsonLines(text).line(line);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private String hide(@Nullable String text) {
    String hidden = String.valueOf(text);
    for (String secret : secrets) {
      hidden = hidden.replace(secret, "***");
    }
    return hidden;
  }
}
