package dev.spillway.cli.command;

import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Roles;
import dev.spillway.common.settings.Known;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spillway up}, {@code worker} and {@code indexer}. */
public final class RoleCommands {
  private RoleCommands() {}

  /** {@code spillway up}. */
  @Command(name = "up", description = "Run a worker and an indexer in one process, until stopped.")
  public static final class Up implements Callable<Integer> {
    private final Invocation invocation;

    @Option(
        names = "--port",
        paramLabel = "N",
        description = "The HTTP port, in place of metrics.port.")
    @Nullable String port;

    public Up(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      if (port != null) {
        invocation.override(Map.of(Known.METRICS_PORT.key(), port));
      }
      return new Roles(invocation, EnumSet.allOf(Roles.Role.class)).run();
    }
  }

  /** {@code spillway worker}. */
  @Command(
      name = "worker",
      description =
          "Plan and parse the jobs of the ingest topic, until stopped. Needs no database.")
  public static final class WorkerRole implements Callable<Integer> {
    private final Invocation invocation;

    public WorkerRole(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      return new Roles(invocation, EnumSet.of(Roles.Role.WORKER)).run();
    }
  }

  /** {@code spillway indexer}. */
  @Command(name = "indexer", description = "Store the workers' rows in PostgreSQL, until stopped.")
  public static final class IndexerRole implements Callable<Integer> {
    private final Invocation invocation;

    public IndexerRole(Invocation invocation) {
      this.invocation = invocation;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      return new Roles(invocation, EnumSet.of(Roles.Role.INDEXER)).run();
    }
  }
}
