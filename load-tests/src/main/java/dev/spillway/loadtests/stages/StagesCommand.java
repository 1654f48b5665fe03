package dev.spillway.loadtests.stages;

import dev.spillway.loadtests.generate.Workload;
import dev.spillway.loadtests.report.Say;
import java.io.IOException;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs {@link Stages} with JMH, in processes that have the launcher's options. */
@Command(
    name = "stages",
    description =
        "Time scan, parse and map, encode, and decode to COPY with JMH, beside bare Aalto, under -Xmx128m.",
    showDefaultValues = true)
public final class StagesCommand implements Callable<Integer> {
  @Option(names = "--workload", description = "The shape of the source: catalog, rows or deep.")
  Workload workload = Workload.CATALOG;

  @Option(names = "--only", description = "A regular expression for the benchmarks to run.")
  String only = "";

  @Option(names = "--forks", description = "How many processes time each benchmark.")
  int forks = 2;

  @Override
  public Integer call() throws IOException, RunnerException {
    double megabytes = new Sample(workload).source().size() / 1e6;
    OptionsBuilder options = new OptionsBuilder();
    options
        .include(Stages.class.getName() + ".*(" + only + ")")
        .param("workload", workload.name())
        .forks(forks)
        .jvmArgsAppend("-Xmx128m")
        .warmupIterations(4)
        .warmupTime(TimeValue.seconds(1))
        .measurementIterations(4)
        .measurementTime(TimeValue.seconds(1))
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
    Say.line(
        "%.1f MB of %s; MB of the source a second, with JMH's error:", megabytes, workload.label());
    for (RunResult run : new Runner(options.build()).run()) {
      Say.line(
          "%-28s %6.0f ± %.0f",
          run.getPrimaryResult().getLabel(),
          megabytes * run.getPrimaryResult().getScore(),
          megabytes * run.getPrimaryResult().getScoreError());
    }
    return 0;
  }
}
