package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.context.Mappings;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.ReadyMappings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway mappings}. */
@Command(
    name = "mappings",
    description = "Register mappings, so that jobs can name them.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class MappingsCommand implements Callable<Integer> {
  private final Invocation invocation;

  public MappingsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    list(false);
    return ExitStatus.OK;
  }

  @Command(
      description =
          "Register mappings under their names. Jobs that have started keep the version they have.")
  void add(
      @Parameters(paramLabel = "FILE", arity = "1..*", description = "Mappings' files.")
          List<Path> files)
      throws IOException {
    Mappings all = invocation.engine().mappings();
    for (Mapping mapping : files.stream().map(all::read).toList()) {
      boolean known =
          all.all().stream()
              .anyMatch(other -> other.added() != null && other.name().equals(mapping.name()));
      all.add(mapping);
      invocation
          .terminal()
          .say((known ? "Replaced" : "Registered") + " the mapping " + mapping.name() + ".");
      if (ReadyMappings.NAMES.contains(mapping.name())) {
        invocation
            .terminal()
            .warn(
                "warning: jobs now get this one; preview and infer, which ask no service, still take the ready "
                    + mapping.name());
      }
    }
  }

  @Command(description = "List the registered and the ready mappings.")
  void list(@Option(names = "--json", description = "Print one JSON object for each.") boolean json)
      throws IOException {
    List<Mappings.Named> all = invocation.engine().mappings().all();
    int width = all.stream().mapToInt(mapping -> mapping.name().length()).max().orElseThrow();
    for (Mappings.Named mapping : all) {
      Instant time = mapping.added();
      if (json) {
        invocation.terminal().sayJson(mapping.toJson());
      } else {
        invocation
            .terminal()
            .say(
                Phrases.oneLine(mapping.name())
                    + " ".repeat(width + 2 - mapping.name().length())
                    + (time == null ? "ready" : "added " + time));
      }
    }
  }

  @Command(description = "Print a registered or ready mapping.")
  void show(@Parameters(paramLabel = "NAME", description = "Its name.") String name)
      throws IOException {
    invocation.terminal().out().write(invocation.engine().mappings().yaml(name));
  }

  @Command(description = "Take back a registered mapping.")
  void remove(@Parameters(paramLabel = "NAME", description = "Its name.") String name)
      throws IOException {
    invocation.engine().mappings().remove(name);
  }
}
