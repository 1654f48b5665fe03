package dev.spillway.cli.process;

import dev.spillway.common.home.Home;
import dev.spillway.common.home.Release;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.Sizes;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.json.Json;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Versions, the platform, and the services in use. */
public final class ServerInfo {
  private ServerInfo() {}

  /** Starts nothing. */
  public static Map<String, @Nullable Object> of(Settings settings) throws IOException {
    Home home = settings.home();
    return Json.object(
        "version",
        Release.VERSION,
        "java",
        Runtime.version() + " (" + System.getProperty("java.vendor") + ")",
        "system",
        System.getProperty("os.name")
            + " "
            + System.getProperty("os.version")
            + " "
            + System.getProperty("os.arch"),
        "cores",
        Runtime.getRuntime().availableProcessors(),
        "max_heap",
        Sizes.format(Runtime.getRuntime().maxMemory()),
        "locale",
        Locale.getDefault().toLanguageTag(),
        "system_encoding",
        System.getProperty("native.encoding"),
        "line_end",
        System.lineSeparator().equals("\n") ? "LF" : "CRLF",
        "home",
        home.path(),
        "settings_file",
        home.settingsFile(),
        "log_file",
        home.logFile(),
        "database",
        service(
            "PostgreSQL",
            settings.shown(KnownSettings.DATABASE_URL),
            EmbeddedPostgres.runningAt(home)),
        "kafka",
        service(
            "Kafka",
            settings.shown(KnownSettings.KAFKA_BOOTSTRAP_SERVERS),
            EmbeddedKafka.runningAt(home)));
  }

  private static String service(String embedded, String configured, Optional<String> runningAt) {
    return configured.isEmpty()
        ? "embedded "
            + embedded
            + ", "
            + runningAt.map(address -> "running at " + address).orElse("not running")
        : "outside, at " + configured;
  }
}
