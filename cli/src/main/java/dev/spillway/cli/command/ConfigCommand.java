package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Setting;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.SettingsFile;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.upkeep.ClusterSettings;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway config}. */
@Command(
    name = "config",
    description = "Show and change settings.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class ConfigCommand implements Callable<Integer> {
  private static final String CLUSTER =
      "In the database, for all processes on all hosts. Not for secrets, or for what decides what is read or reached.";

  private final Invocation invocation;

  public ConfigCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    list(false);
    return ExitStatus.OK;
  }

  @Command(description = "List every setting with its value and where that comes from.")
  void list(
      @Option(names = "--json", description = "Print one JSON object for each setting.")
          boolean json)
      throws IOException {
    Settings settings = withCluster();
    int width = settings.all().stream().mapToInt(setting -> setting.key().length()).max().orElse(0);
    for (Setting<?> setting : settings.all()) {
      if (json) {
        printJson(setting);
      } else {
        invocation
            .terminal()
            .say(
                setting.key()
                    + " ".repeat(width - setting.key().length())
                    + "  %-11s  %s"
                        .formatted(settings.origin(setting).label(), settings.shown(setting))
                        .stripTrailing());
      }
    }
  }

  @Command(description = "Print the value of a setting. A secret is not shown.")
  void get(
      @Parameters(paramLabel = "KEY", description = "Such as split.size.") String key,
      @Option(names = "--json", description = "Print a JSON object, with the origin.") boolean json)
      throws IOException {
    Setting<?> setting = KnownSettings.require(key, "");
    if (setting.whyLocal().isEmpty()
        && invocation.settings().origin(setting) == Settings.Origin.DEFAULT) {
      withCluster();
    }
    if (json) {
      printJson(setting);
    } else {
      invocation.terminal().say(invocation.settings().shown(setting));
    }
  }

  @Command(description = "Store a value in the home's spillway.ini, or for all processes.")
  void set(
      @Parameters(paramLabel = "KEY", description = "Such as split.size.") String key,
      @Parameters(paramLabel = "VALUE", description = "Such as 32MB.") String value,
      @Option(names = "--cluster", description = CLUSTER) boolean cluster) {
    Setting<?> setting = KnownSettings.require(key, "");
    change(setting, Optional.of(value), cluster);
    if (invocation.hasVariable(setting.variable())) {
      invocation
          .terminal()
          .warn(
              "Stored, but "
                  + setting.variable()
                  + " is set, and outranks "
                  + (cluster ? "it here." : "the file."));
    } else if (cluster && invocation.settings().origin(setting) == Settings.Origin.FILE) {
      invocation
          .terminal()
          .warn(
              "Stored, but this home's spillway.ini outranks it here. To change that: "
                  + Phrases.command("config unset " + setting.key()));
    }
  }

  @Command(description = "Remove a value from the home's spillway.ini, or from all processes.")
  void unset(
      @Parameters(paramLabel = "KEY", description = "Such as split.size.") String key,
      @Option(names = "--cluster", description = CLUSTER) boolean cluster) {
    change(KnownSettings.require(key, ""), Optional.empty(), cluster);
  }

  private void change(Setting<?> setting, Optional<String> value, boolean cluster) {
    if (!cluster) {
      new SettingsFile(invocation.home()).setAll(Map.of(setting, value));
      return;
    }
    ClusterSettings.check(setting, value);
    EngineContext engine = invocation.engine();
    if (isWorkersHost()) {
      throw Failure.usage(
          "the cluster's settings are kept in its database, and database.url is not set here\nRun this where an indexer or the console runs, or use the console's settings page.");
    }
    engine.services().startBoth();
    new ClusterSettings(engine.database()).change(Map.of(setting, value), engine.control());
    if (setting.readOnce()) {
      invocation.terminal().warn("Processes that are running take this when they next start.");
    }
  }

  /** A service that is away must not hide the settings, one of which may be the reason. */
  private Settings withCluster() {
    Settings settings = invocation.settings();
    try {
      if (isWorkersHost()) {
        invocation.engine().readPublishedSettings();
      } else {
        invocation.engine().readClusterSettings();
      }
    } catch (Failure | KafkaException | InterruptedException e) {
      invocation.terminal().warn("The cluster's settings are left out: " + Failure.reason(e));
    }
    return settings;
  }

  private boolean isWorkersHost() {
    return !invocation.engine().mayHaveDatabase()
        && !invocation.settings().get(KnownSettings.KAFKA_BOOTSTRAP_SERVERS).isEmpty();
  }

  private void printJson(Setting<?> setting) throws IOException {
    invocation.terminal().sayJson(invocation.settings().describe(setting));
  }
}
