package dev.spillway.loadtests.bench;

import static java.util.Objects.requireNonNull;

import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads of a catalogue that is there already, beside its first load. */
@Command(
    name = "reload",
    description = "Time a first load and its repeats with --sync, with and without skip_unchanged.",
    showDefaultValues = true)
public final class ReloadBenchmark implements Callable<Integer> {
  private static final String FIRST = "first load";
  private static final String WAL = "select pg_current_wal_lsn() - '0/0'";
  private static final String SIZE = "select pg_database_size(current_database())";

  private static final String LAST_JOB = " from spillway.job order by job_order desc limit 1";
  private static final String EMPTY =
      "truncate category.product, spillway.node, spillway.mention, spillway.id_range, spillway.history; checkpoint";

  /** What a load has taken, and the bytes that it has added to the WAL and to the database. */
  private record Cost(double seconds, double wal, double growth) {}

  private record Version(Path xml, Digest values) {}

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Option(names = "--runs", description = "How often the main rows are timed, in turns.")
  int runs = 3;

  @Option(
      names = "--history",
      description =
          "Instead, time the first load and the reload with and without history, a dry run, and undos.")
  boolean history;

  private final Map<String, List<Cost>> costs = new LinkedHashMap<>();

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Version usual = write(bench, Integer.MAX_VALUE);
      Version few = write(bench, 100);
      Path skipping =
          Files.writeString(
              bench.file("skipping.yaml"), "skip_unchanged: true\n" + Catalog.MAPPING);
      // Untimed: it warms the caches and the broker.
      bench.spillway("load", usual.xml.toString(), "--mapping", skipping.toString());
      if (history) {
        timeHistory(bench, usual, few, skipping);
      } else {
        timeReloads(bench, usual, few, skipping);
      }
    }
    Say.line("Medians, and against the first load: time, WAL, growth of the database");
    costs.keySet().forEach(this::print);
    return 0;
  }

  private void timeReloads(Bench bench, Version usual, Version few, Path skipping)
      throws IOException, InterruptedException, SQLException {
    int changed = records / 100;
    for (int run = 0; run < runs; run++) {
      bench.sql(EMPTY);
      load(bench, FIRST, usual, skipping, 0);
      load(bench, "1% changed", few, skipping, changed);
      // As on the next night: the first change to each page now puts all of it into the WAL.
      bench.sql("vacuum");
      bench.sql("checkpoint");
      load(bench, "1% changed, after a checkpoint", usual, skipping, changed);
    }
    load(
        bench,
        "1% changed, without skipping",
        few,
        Files.writeString(bench.file("plain.yaml"), Catalog.MAPPING),
        changed);
    load(bench, "99% changed", write(bench, 1), skipping, records - changed);
  }

  private void timeHistory(Bench bench, Version usual, Version few, Path skipping)
      throws IOException, InterruptedException, SQLException {
    Path keeping =
        Files.writeString(bench.file("keeping.yaml"), "history: 10\n" + Files.readString(skipping));
    int changed = records / 100;
    for (int turn = 0; turn < 2 * runs; turn++) {
      // Neither always comes first.
      boolean keeps = (turn + turn / 2) % 2 == 1;
      String with = keeps ? ", with history" : "";
      bench.sql(EMPTY);
      load(bench, FIRST + with, usual, keeps ? keeping : skipping, 0);
      load(bench, "1% changed" + with, few, keeps ? keeping : skipping, changed);
      if (keeps) {
        time(
            bench,
            "its undo",
            usual,
            changed,
            List.of("jobs", "undo", bench.sql("select id" + LAST_JOB)));
      }
    }
    bench.sql(EMPTY);
    load(bench, FIRST + ", once more", usual, keeping, 0);
    String first = bench.sql("select id" + LAST_JOB);
    time(
        bench,
        "dry run of 1% changed",
        usual,
        0,
        List.of(
            "load", few.xml.toString(), "--mapping", keeping.toString(), "--sync", "--dry-run"));
    load(bench, "99% changed, with history", write(bench, 1), keeping, records - changed);
    time(
        bench,
        "undo of 99% changed",
        usual,
        records - changed,
        List.of("jobs", "undo", bench.sql("select id" + LAST_JOB)));
    time(
        bench,
        "undo of the first load",
        new Version(usual.xml, new Digest()),
        0,
        List.of("jobs", "undo", first));
  }

  private Version write(Bench bench, int dearerEvery) throws IOException {
    Path xml = bench.file("catalog-" + dearerEvery + ".xml");
    return new Version(
        xml, Sources.write(new Catalog(1, dearerEvery), records, Files.newOutputStream(xml)));
  }

  private void load(Bench bench, String name, Version version, Path mapping, int updated)
      throws IOException, InterruptedException, SQLException {
    List<String> command =
        new ArrayList<>(List.of("load", version.xml.toString(), "--mapping", mapping.toString()));
    command.addAll(name.startsWith(FIRST) ? List.of() : List.of("--sync"));
    time(bench, name, version, updated, command);
  }

  /**
   * Checks that the tables then have a version, and that the last job has updated so many records.
   */
  private void time(Bench bench, String name, Version version, int updated, List<String> command)
      throws IOException, InterruptedException, SQLException {
    long wal = Long.parseLong(bench.sql(WAL));
    long size = Long.parseLong(bench.sql(SIZE));
    Cost cost =
        new Cost(
            bench.spillway(command.toArray(String[]::new)),
            (double) (Long.parseLong(bench.sql(WAL)) - wal),
            (double) (Long.parseLong(bench.sql(SIZE)) - size));
    String count = bench.sql("select updated" + LAST_JOB);
    if (!count.equals(String.valueOf(updated))) {
      throw new IllegalStateException(count + " records were updated, not " + updated);
    }
    bench.expect(version.values, new Catalog(1).stored("product"));
    Say.line(
        "%s: %.2f s, %.0f MB of WAL, %.0f MB more",
        name, cost.seconds, cost.wal / 1e6, cost.growth / 1e6);
    costs.computeIfAbsent(name, unused -> new ArrayList<>()).add(cost);
  }

  private void print(String name) {
    Say.line(
        "%-36s %6.2f s %5.2f %6.1f%% %6.1f%%",
        name,
        median(name, Cost::seconds),
        median(name, Cost::seconds) / median(FIRST, Cost::seconds),
        100 * median(name, Cost::wal) / median(FIRST, Cost::wal),
        100 * median(name, Cost::growth) / median(FIRST, Cost::growth));
  }

  private double median(String name, Function<Cost, Double> part) {
    return Turns.median(requireNonNull(costs.get(name)).stream().map(part));
  }
}
