package dev.spillway.ingest.source.remote;

import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * How long servers are waited for.
 *
 * @param limit for a server that fails, or asks for a wait
 * @param silence ends a transfer that has begun
 * @param tell hears of each wait that a server asks for
 */
record Patience(Duration limit, Duration silence, Consumer<String> tell) {
  static final Duration SILENCE = Duration.ofSeconds(30);

  /** A server that has never answered is more likely a wrong name than an outage. */
  private static final Duration FIRST_CONTACT = Duration.ofSeconds(5);

  static Patience of(Settings settings, Consumer<String> tell) {
    return new Patience(
        Duration.ofSeconds(settings.get(KnownSettings.SOURCES_RETRY_SECONDS)), SILENCE, tell);
  }

  Duration atFirstContact() {
    return Collections.min(List.of(limit, FIRST_CONTACT));
  }

  /** A web server may make its whole file before it sends any of it. */
  Duration forFirstByte() {
    return Collections.max(List.of(limit, silence));
  }
}
