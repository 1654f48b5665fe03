package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.rig.Bench;
import dev.spillway.loadtests.rig.StockBroker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A load of a tiny file, beside the time that a stock broker takes just to start. */
@Command(
    name = "start",
    description =
        "Time a load of a tiny file, with the embedded services stopped and under up, beside a stock broker's start.",
    showDefaultValues = true)
public final class StartBenchmark implements Callable<Integer> {
  private static final String BROKER = "a stock broker's start";

  @Option(names = "--runs", description = "How often each is timed.")
  int runs = 5;

  private int seed;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      StockBroker broker = bench.own(new StockBroker(bench.file("broker")));
      Turns.Contender restart =
          () -> {
            try (broker) {
              return broker.start();
            }
          };
      // Untimed: they set up the home and the broker's topic.
      restart.run();
      load(bench);
      Turns turns =
          new Turns()
              .add(BROKER, restart)
              .add("load, services stopped", () -> load(bench))
              .run(runs);
      bench.stand("up", "-Xmx512m");
      turns.add("load, under up", () -> load(bench)).run(runs).compareWith(BROKER);
    }
    return 0;
  }

  /** Each file is another, so that its records are created. */
  private double load(Bench bench) throws IOException, InterruptedException {
    Path xml = bench.file("tiny.xml");
    Sources.write(new Catalog(seed++), 10, Files.newOutputStream(xml));
    double seconds = bench.spillway("load", xml.toString(), "--json");
    String job = Files.readString(bench.lastOutput());
    if (!job.contains("\"created\":10,")) {
      throw new IllegalStateException("ten records were not created: " + job);
    }
    return seconds;
  }
}
