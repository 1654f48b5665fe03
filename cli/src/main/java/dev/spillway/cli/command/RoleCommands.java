package dev.spillway.cli.command;

import dev.spillway.cli.process.Invocation;
import dev.spillway.cli.process.Roles;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.ingest.request.Caution;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spillway up}, {@code worker}, {@code indexer} and {@code console}. */
public final class RoleCommands {
  private static final String PORT = "The console's port, in place of console.port.";

  private RoleCommands() {}

  private static void usePort(Invocation invocation, @Nullable String port) {
    if (port != null) {
      invocation.override(Map.of(KnownSettings.CONSOLE_PORT.key(), port));
    }
  }

  /** {@code spillway up}. */
  @Command(
      name = "up",
      description =
          "Run a worker, an indexer and the console, and watch the home's inbox, until stopped.")
  public static final class Up implements Callable<Integer> {
    private final Invocation invocation;

    @Option(names = "--port", paramLabel = "N", description = PORT)
    @Nullable String port;

    public Up(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      usePort(invocation, port);
      Roles roles = new Roles(invocation, EnumSet.allOf(Roles.Role.class));
      ReadingOptions inbox = new ReadingOptions();
      String mapping = invocation.settings().get(KnownSettings.INBOX_MAPPING);
      inbox.mappingFile = mapping.isEmpty() ? null : Path.of(mapping);
      return roles.run(new Roles.Watched(null, inbox.forWatch(invocation, Caution.NONE)));
    }
  }

  /** A process with one role. */
  abstract static class Single implements Callable<Integer> {
    private final Invocation invocation;
    private final Roles.Role role;

    Single(Invocation invocation, Roles.Role role) {
      this.invocation = invocation;
      this.role = role;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      return new Roles(invocation, EnumSet.of(role)).run(null);
    }
  }

  /** {@code spillway worker}. */
  @Command(
      name = "worker",
      description =
          "Plan and parse the jobs of the ingest topic, until stopped. Needs no database.")
  public static final class WorkerRole extends Single {
    public WorkerRole(Invocation invocation) {
      super(invocation, Roles.Role.WORKER);
    }
  }

  /** {@code spillway indexer}. */
  @Command(name = "indexer", description = "Store the workers' rows in PostgreSQL, until stopped.")
  public static final class IndexerRole extends Single {
    public IndexerRole(Invocation invocation) {
      super(invocation, Roles.Role.INDEXER);
    }
  }

  /** {@code spillway console}. */
  @Command(
      name = "console",
      description =
          "Serve the pages and the API, and run the schedules, until stopped. Their jobs go to the workers.")
  public static final class ConsoleRole implements Callable<Integer> {
    private final Invocation invocation;

    @Option(names = "--port", paramLabel = "N", description = PORT)
    @Nullable String port;

    public ConsoleRole(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      usePort(invocation, port);
      return new Roles(invocation, EnumSet.of(Roles.Role.CONSOLE)).run(null);
    }
  }
}
