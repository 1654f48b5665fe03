package dev.spillway.loadtests.bench;

import dev.spillway.common.failure.Phrases;
import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whether the time of a load grows with its source, and no faster. */
@Command(
    name = "growth",
    description =
        "Time a catalogue and one ten times its size, each with new embedded services. Needs 15 GB of disk.",
    showDefaultValues = true)
public final class GrowthBenchmark implements Callable<Integer> {
  @Option(names = "--records", description = "How many products the smaller one has.")
  int records = 500_000;

  @Option(names = "--runs", description = "How often each is timed, in turns.")
  int runs = 1;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    String smaller = Phrases.count(records, "record");
    new Turns()
        .add(smaller, () -> load(records))
        .add(Phrases.count(10L * records, "record"), () -> load(10 * records))
        .run(runs)
        .compareWith(smaller);
    return 0;
  }

  private static double load(int count) throws IOException, InterruptedException {
    try (Bench bench = new Bench()) {
      Catalog catalog = new Catalog(1);
      Path xml = bench.file("catalog.xml");
      Path mapping = Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING);
      Digest expected = Sources.write(catalog, count, Files.newOutputStream(xml));
      // Untimed: it sets up the home.
      bench.spillway("mappings", "list");
      bench.spillway("jobs");
      double seconds = bench.spillway("load", xml.toString(), "--mapping", mapping.toString());
      bench.spillway("sql", "--csv", Digest.of(catalog.stored("product")));
      List<String> stored = Files.readAllLines(bench.lastOutput());
      if (!stored.contains(expected.toString())) {
        throw new IllegalStateException(
            "the rows and their hash are " + stored + ", not " + expected);
      }
      return seconds;
    }
  }
}
