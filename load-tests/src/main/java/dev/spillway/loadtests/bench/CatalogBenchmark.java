package dev.spillway.loadtests.bench;

import static java.util.Objects.requireNonNull;

import dev.spillway.loadtests.generate.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * A whole {@code load} beside the floor, which is COPY of the same values, ready made, into one
 * table with no index; and on request beside its peers.
 */
@Command(
    name = "catalog",
    description =
        "Time a load of a catalogue beside psql's \\copy of the same rows, and beside other loaders. Needs psql.",
    showDefaultValues = true)
public final class CatalogBenchmark implements Callable<Integer> {
  /** One timed run, which checks what it has stored. */
  @FunctionalInterface
  private interface Contender {
    double run() throws IOException, InterruptedException, SQLException;
  }

  private static final String LOAD = "spillway load";
  private static final String ROWS =
      "select n.key, n.name, n.extended_data, p.status, p.brand, p.price, p.currency, p.stock, p.released, p.fragile, p.description, p.tags from spillway.node n join category.product p on p.node_id = n.id";

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Option(
      names = "--source",
      description =
          "A catalogue of the same shape and of so many records, in place of a generated one.")
  @Nullable Path source;

  @Option(names = "--runs", description = "How often each is timed, in turns.")
  int runs = 3;

  @Option(names = "--peers", description = "Also build and time Spring Batch and Spark.")
  boolean peers;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      Path xml = source == null ? bench.file("catalog.xml") : source.toAbsolutePath();
      if (source == null) {
        new Catalog(1).write(xml, records);
      }
      Map<String, Contender> contenders = prepare(bench, xml);
      Map<String, List<Double>> seconds = new LinkedHashMap<>();
      for (int run = 1; run <= runs; run++) {
        for (Map.Entry<String, Contender> contender : contenders.entrySet()) {
          bench.sql("truncate ready, peer, category.product, spillway.node; checkpoint");
          double took = contender.getValue().run();
          seconds.computeIfAbsent(contender.getKey(), name -> new ArrayList<>()).add(took);
          Bench.say("run %d: %s %.1f s", run, contender.getKey(), took);
        }
      }
      double load = Bench.median(requireNonNull(seconds.get(LOAD)));
      Bench.say(
          "%,d records, %,d bytes; medians, and against the load's:", records, Files.size(xml));
      seconds.forEach(
          (name, times) ->
              Bench.say(
                  "%-14s %6.1f s %6.2f", name, Bench.median(times), Bench.median(times) / load));
    }
    return 0;
  }

  private Map<String, Contender> prepare(Bench bench, Path xml)
      throws IOException, InterruptedException, SQLException {
    String[] load = {
      "load",
      xml.toString(),
      "--mapping",
      Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING).toString()
    };
    Path rows = bench.file("rows.tsv");
    // Untimed: it warms the caches and the broker, and gives the rows for psql.
    bench.spillway(load);
    bench.psql("\\copy (" + ROWS + " order by n.key) to '" + rows + "'");
    bench.sql("create table ready as " + ROWS + " limit 0; " + Peer.TABLE);
    String expected = digest(bench, ROWS);
    Map<String, Contender> contenders = new LinkedHashMap<>();
    contenders.put(
        "psql \\copy",
        () ->
            checked(
                bench.psql("\\copy ready from '" + rows + "'"),
                digest(bench, "table ready"),
                expected));
    contenders.put(LOAD, () -> checked(bench.spillway(load), digest(bench, ROWS), expected));
    for (Peer peer : peers ? List.of(Peer.values()) : List.<Peer>of()) {
      bench.build(peer);
      contenders.put(
          peer.title(), () -> checked(bench.load(peer, xml), digest(bench, Peer.ROWS), expected));
    }
    return contenders;
  }

  /** The count of some rows, and a sum of hashes of all their values. */
  private static String digest(Bench bench, String rows) throws SQLException {
    return bench.sql(
        "select count(*) || ' ' || sum(hashtextextended(r::text, 0)) from (" + rows + ") r");
  }

  private double checked(double seconds, String stored, String expected) {
    if (!expected.equals(stored) || !stored.startsWith(records + " ")) {
      throw new IllegalStateException(
          "the rows and their hash are "
              + stored
              + ", not "
              + expected
              + " of "
              + records
              + " records");
    }
    return seconds;
  }
}
