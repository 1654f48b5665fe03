package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Setting;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.settings.SettingsFile;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway config}. */
@Command(
    name = "config",
    description = "Show and change settings.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class ConfigCommand implements Callable<Integer> {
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
    Settings settings = invocation.settings();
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
    if (json) {
      printJson(setting);
    } else {
      invocation.terminal().say(invocation.settings().shown(setting));
    }
  }

  @Command(description = "Store a value in the home's spillway.ini.")
  void set(
      @Parameters(paramLabel = "KEY", description = "Such as split.size.") String key,
      @Parameters(paramLabel = "VALUE", description = "Such as 32MB.") String value) {
    Setting<?> setting = KnownSettings.require(key, "");
    new SettingsFile(invocation.home()).set(setting, value);
    if (invocation.hasVariable(setting.variable())) {
      invocation
          .terminal()
          .warn("Stored, but " + setting.variable() + " is set, and outranks the file.");
    }
  }

  @Command(description = "Remove a value from the home's spillway.ini.")
  void unset(@Parameters(paramLabel = "KEY", description = "Such as split.size.") String key) {
    new SettingsFile(invocation.home()).unset(KnownSettings.require(key, ""));
  }

  private void printJson(Setting<?> setting) throws IOException {
    invocation.terminal().sayJson(invocation.settings().describe(setting));
  }
}
