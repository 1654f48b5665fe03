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
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--installed",
      description = "The bin/spillway of an unpacked archive, to time as well.")
  @Nullable Path installed;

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
      load(bench, Bench.root().resolve("spillway"));
      if (installed != null) {
        load(bench, installed);
      }
      Turns turns = addLoads(new Turns().add(BROKER, restart), bench, "services stopped").run(runs);
      bench.stand("up", "-Xmx512m");
      addLoads(turns, bench, "under up").run(runs).compareWith(BROKER);
    }
    return 0;
  }

  private Turns addLoads(Turns turns, Bench bench, String when) {
    turns.add("load, " + when, () -> load(bench, Bench.root().resolve("spillway")));
    Path other = installed;
    return other == null ? turns : turns.add("installed, " + when, () -> load(bench, other));
  }

  /** Each file is another, so that its records are created. */
  private double load(Bench bench, Path launcher) throws IOException, InterruptedException {
    Path xml = bench.file("tiny.xml");
    Sources.write(new Catalog(seed++), 10, Files.newOutputStream(xml));
    double seconds = bench.spillway(launcher, "load", xml.toString(), "--json");
    String job = Files.readString(bench.lastOutput());
    if (!job.contains("\"created\":10,")) {
      throw new IllegalStateException("ten records were not created: " + job);
    }
    return seconds;
  }
}
