package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Version;
import dev.spillway.common.home.Home;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.Sizes;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.json.JsonLines;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spillway info}. */
@Command(
    name = "info",
    description = "Show versions, the platform, and which services are in use. Starts nothing.")
public final class InfoCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  public InfoCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Settings settings = invocation.settings();
    Home home = settings.home();
    Map<String, @Nullable Object> facts =
        Json.object(
            "version", Version.current(),
            "java", Runtime.version() + " (" + System.getProperty("java.vendor") + ")",
            "system",
                System.getProperty("os.name")
                    + " "
                    + System.getProperty("os.version")
                    + " "
                    + System.getProperty("os.arch"),
            "cores", Runtime.getRuntime().availableProcessors(),
            "max_heap", Sizes.format(Runtime.getRuntime().maxMemory()),
            "locale", Locale.getDefault().toLanguageTag(),
            "system_encoding", System.getProperty("native.encoding"),
            "line_end", System.lineSeparator().equals("\n") ? "LF" : "CRLF",
            "home", home.path(),
            "settings_file", home.settingsFile(),
            "log_file", home.logFile(),
            "database",
                service(
                    "PostgreSQL",
                    settings.shown(Known.DATABASE_URL),
                    EmbeddedPostgres.runningAt(home)),
            "kafka",
                service(
                    "Kafka",
                    settings.shown(Known.KAFKA_BOOTSTRAP_SERVERS),
                    EmbeddedKafka.runningAt(home)));
    if (json) {
      new JsonLines(invocation.terminal().out()).line(facts);
    } else {
      for (Map.Entry<String, @Nullable Object> fact : facts.entrySet()) {
        invocation
            .terminal()
            .say("%-16s %s".formatted(fact.getKey().replace('_', ' '), fact.getValue()));
      }
    }
    return ExitStatus.OK;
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
