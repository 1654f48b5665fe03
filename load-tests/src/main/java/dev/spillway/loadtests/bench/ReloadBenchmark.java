package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads of a catalogue that is there already, beside its first load. */
@Command(
    name = "reload",
    description =
        "Time a first load and its repeats: unchanged, with 1%% of the prices changed and --sync, and with all changed.",
    showDefaultValues = true)
public final class ReloadBenchmark implements Callable<Integer> {
  private static final String WAL = "select pg_current_wal_lsn() - '0/0'";
  private static final String SIZE =
      "select pg_total_relation_size('spillway.node') + pg_total_relation_size('category.product')";

  /** What a load has taken, and the bytes that it has added to the WAL and to the tables. */
  private record Cost(double seconds, long wal, long growth) {
    void print(String what, Cost first) {
      Say.line(
          "%s: %.1f s, %.2f times; %d%% of the WAL; the tables grow by %d%%",
          what,
          seconds,
          seconds / first.seconds,
          100 * wal / first.wal,
          100 * growth / first.growth);
    }
  }

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Path xml = bench.file("catalog.xml");
      Sources.write(new Catalog(1), records, Files.newOutputStream(xml));
      Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING);
      bench.spillway(
          "load",
          xml.toString(),
          "--mapping",
          bench.file("catalog.yaml").toString()); // Untimed: it warms the caches and the broker.
      bench.sql("truncate category.product, spillway.node");

      Cost first = load(bench, xml, "created", records);
      Say.line("first load: %.1f s, %,d bytes of WAL", first.seconds(), first.wal());
      Cost few = load(bench, dearer(xml, 100, "1"), "updated", records / 100, "--sync");
      few.print("1% changed, with --sync", first);
      load(bench, bench.file("dearer.xml"), "unchanged", records).print("then unchanged", first);
      load(bench, dearer(xml, 1, "2"), "updated", records).print("then every price changed", first);
    }
    return 0;
  }

  /** Puts a digit before one price in so many. */
  private static Path dearer(Path xml, int every, String digit) throws IOException {
    Path dearer = xml.resolveSibling("dearer.xml");
    try (BufferedReader in = Files.newBufferedReader(xml);
        Writer out = Files.newBufferedWriter(dearer)) {
      int prices = 0;
      for (String line; (line = in.readLine()) != null; ) {
        boolean changes = line.contains("<price ") && ++prices % every == 0;
        out.append(changes ? line.replace("\">", "\">" + digit) : line).append('\n');
      }
    }
    return dearer;
  }

  private static Cost load(Bench bench, Path xml, String outcome, int expected, String... options)
      throws IOException, InterruptedException, SQLException {
    bench.sql("checkpoint");
    long wal = Long.parseLong(bench.sql(WAL));
    long size = Long.parseLong(bench.sql(SIZE));
    double seconds =
        bench.spillway(
            Stream.concat(
                    Stream.of(
                        "load", xml.toString(), "--mapping", bench.file("catalog.yaml").toString()),
                    Stream.of(options))
                .toArray(String[]::new));
    String count =
        bench.sql("select " + outcome + " from spillway.job order by job_order desc limit 1");
    if (!count.equals(String.valueOf(expected))) {
      throw new IllegalStateException(count + " records were " + outcome + ", not " + expected);
    }
    return new Cost(
        seconds, Long.parseLong(bench.sql(WAL)) - wal, Long.parseLong(bench.sql(SIZE)) - size);
  }
}
