package dev.spillway.loadtests;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.failure.Failure;
import dev.spillway.loadtests.bench.BrowseBenchmark;
import dev.spillway.loadtests.bench.CatalogBenchmark;
import dev.spillway.loadtests.bench.ConsoleBenchmark;
import dev.spillway.loadtests.bench.ExtremesRun;
import dev.spillway.loadtests.bench.FormatsBenchmark;
import dev.spillway.loadtests.bench.GrowthBenchmark;
import dev.spillway.loadtests.bench.ReloadBenchmark;
import dev.spillway.loadtests.bench.SharesBenchmark;
import dev.spillway.loadtests.bench.StartBenchmark;
import dev.spillway.loadtests.faults.FaultRun;
import dev.spillway.loadtests.measure.MeasureCommand;
import dev.spillway.loadtests.stages.StagesCommand;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line of the load test, the benchmarks and the fault run. */
@Command(
    name = "load-tests/run",
    description = "The load test, benchmarks and fault run of Spillway.")
public final class LoadTests {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  private LoadTests() {}

  public static void main(String[] arguments) {
    System.exit(run(System.getenv(), arguments));
  }

  /** Runs a command, and returns its exit status. */
  static int run(Map<String, String> environment, String... arguments) {
    CommandLine line = new CommandLine(new LoadTests());
    Stream.of(
            new MeasureCommand(environment),
            new CatalogBenchmark(),
            new FormatsBenchmark(),
            new SharesBenchmark(),
            new GrowthBenchmark(),
            new StartBenchmark(),
            new ReloadBenchmark(),
            new BrowseBenchmark(),
            new ConsoleBenchmark(),
            new StagesCommand(),
            new ExtremesRun(),
            new FaultRun())
        .forEach(line::addSubcommand);
    return line.setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionExceptionHandler(
            (thrown, command, parsed) -> {
              if (thrown instanceof InterruptedException) {
                return ExitStatus.FAILED;
              } else if (!(thrown instanceof Failure || thrown instanceof IOException)) {
                throw thrown;
              }
              System.err.println(Failure.reason(thrown));
              return ExitStatus.of(thrown);
            })
        .execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
  }
}
