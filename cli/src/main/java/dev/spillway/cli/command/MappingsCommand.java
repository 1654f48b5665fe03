package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Phrases;
import dev.spillway.console.backend.Intake;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.ingest.mapping.Registry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  public Integer call() throws IOException, InterruptedException {
    list(false);
    return ExitStatus.OK;
  }

  @Command(
      description =
          "Register mappings under their names. Jobs that have started keep the version they have.")
  void add(
      @Parameters(paramLabel = "FILE", arity = "1..*", description = "Mappings' files.")
          List<Path> files)
      throws IOException, InterruptedException {
    Stores stores = new Stores(invocation);
    List<Mapping> mappings =
        files.stream().map(file -> MappingReader.read(file, stores.catalogs())).toList();
    Registry registry = invocation.registry();
    for (Mapping mapping : mappings) {
      boolean known = registry.find(mapping.name()).isPresent();
      registry.add(mapping, Instant.now());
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
      throws IOException, InterruptedException {
    Map<String, Optional<Instant>> added = invocation.registry().names();
    int width = added.keySet().stream().mapToInt(String::length).max().orElseThrow();
    for (Map.Entry<String, Optional<Instant>> mapping : added.entrySet()) {
      Instant time = mapping.getValue().orElse(null);
      if (json) {
        invocation.terminal().sayJson(new Intake.Named(mapping.getKey(), time).toJson());
      } else {
        invocation
            .terminal()
            .say(
                Phrases.oneLine(mapping.getKey())
                    + " ".repeat(width + 2 - mapping.getKey().length())
                    + (time == null ? "ready" : "added " + time));
      }
    }
  }

  @Command(description = "Print a registered or ready mapping.")
  void show(@Parameters(paramLabel = "NAME", description = "Its name.") String name)
      throws IOException, InterruptedException {
    invocation.terminal().out().write(invocation.registry().require(name).yaml());
  }

  @Command(description = "Take back a registered mapping.")
  void remove(@Parameters(paramLabel = "NAME", description = "Its name.") String name)
      throws IOException, InterruptedException {
    invocation.registry().remove(name);
  }
}
