package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.ServerInfo;
import java.io.IOException;
import java.util.Map;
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
    Map<String, @Nullable Object> facts = ServerInfo.of(invocation.settings());
    if (json) {
      invocation.terminal().sayJson(facts);
    } else {
      for (Map.Entry<String, @Nullable Object> fact : facts.entrySet()) {
        invocation
            .terminal()
            .say("%-16s %s".formatted(fact.getKey().replace('_', ' '), fact.getValue()));
      }
    }
    return ExitStatus.OK;
  }
}
