package dev.spillway.loadtests;

import dev.spillway.loadtests.bench.CatalogBenchmark;
import dev.spillway.loadtests.bench.DocumentsBenchmark;
import dev.spillway.loadtests.bench.ExtremesRun;
import dev.spillway.loadtests.bench.ReloadBenchmark;
import dev.spillway.loadtests.faults.FaultRun;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line of the benchmarks. */
@Command(
    name = "load-tests/run",
    description = "Benchmarks and fault runs of Spillway.",
    subcommands = {
      CatalogBenchmark.class,
      ReloadBenchmark.class,
      DocumentsBenchmark.class,
      ExtremesRun.class,
      FaultRun.class,
      CommandLine.HelpCommand.class
    })
public final class LoadTests {
  private LoadTests() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new LoadTests()).execute(arguments));
  }
}
