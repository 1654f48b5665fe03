package dev.spillway.loadtests;

import dev.spillway.loadtests.bench.CatalogBenchmark;
import dev.spillway.loadtests.bench.ExtremesRun;
import dev.spillway.loadtests.bench.ReloadBenchmark;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line of the benchmarks. */
@Command(
    name = "load-tests/run",
    description = "Benchmarks of Spillway.",
    subcommands = {
      CatalogBenchmark.class,
      ReloadBenchmark.class,
      ExtremesRun.class,
      CommandLine.HelpCommand.class
    })
public final class LoadTests {
  private LoadTests() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new LoadTests()).execute(arguments));
  }
}
