package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.generate.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * A whole {@code load} beside the floor: COPY of the same values, ready made, into one table with
 * no index.
 */
@Command(
    name = "catalog",
    description = "Time a load of a catalogue beside psql's \\copy of the same rows. Needs psql.",
    showDefaultValues = true)
public final class CatalogBenchmark implements Callable<Integer> {
  private static final String ROWS =
      "select n.key, n.name, n.extended_data, p.status, p.brand, p.price, p.currency, p.stock, p.released, p.fragile, p.description, p.tags from spillway.node n join category.product p on p.node_id = n.id order by n.key";

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Option(
      names = "--source",
      description =
          "A catalogue of the same shape and of so many records, in place of a generated one.")
  @Nullable Path source;

  @Option(names = "--runs", description = "How often each is timed, in turns.")
  int runs = 3;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      Path xml = source == null ? bench.file("catalog.xml") : source;
      if (source == null) {
        new Catalog(1).write(xml, records);
      }
      String[] load = {
        "load",
        xml.toString(),
        "--mapping",
        Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING).toString()
      };
      Path rows = bench.file("rows.tsv");

      // Untimed: it warms the caches and the broker, and gives the rows for psql.
      bench.spillway(load);
      bench.psql("\\copy (" + ROWS + ") to '" + rows + "'");
      bench.sql("create table ready as " + ROWS + " limit 0");

      List<Double> copies = new ArrayList<>();
      List<Double> loads = new ArrayList<>();
      for (int run = 1; run <= runs; run++) {
        bench.sql("truncate ready, category.product, spillway.node; checkpoint");
        copies.add(bench.psql("\\copy ready from '" + rows + "'"));
        bench.sql("checkpoint");
        loads.add(bench.spillway(load));
        check(bench);
        Bench.say("run %d: psql %.1f s, load %.1f s", run, copies.get(run - 1), loads.get(run - 1));
      }
      double copy = Bench.median(copies);
      double whole = Bench.median(loads);
      Bench.say(
          "%,d records, %,d bytes, medians: psql %.1f s, load %.1f s, which is %.2f times as long",
          records, Files.size(xml), copy, whole, whole / copy);
    }
    return 0;
  }

  private void check(Bench bench) throws SQLException {
    String alike =
        bench.sql("select count(*) from ((" + ROWS + ") intersect all table ready) alike");
    if (!alike.equals(String.valueOf(records))) {
      throw new IllegalStateException(alike + " rows are alike in both, not " + records);
    }
  }
}
