package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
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

  private static final String LOAD = "spillway load";
  private static final String ROWS =
      "select n.key, n.name, n.extended_data, p.status, p.brand, p.price, p.currency, p.stock, p.released, p.fragile, p.description, p.tags from spillway.node n join category.product p on p.node_id = n.id";

  /** The same values, from the category that a load without a mapping makes. */
  private static final String INFERRED_ROWS =
      "select sku, name, jsonb_build_object('origin', jsonb_build_object('city', origin_city, 'zip', origin_zip, 'country', origin_country)), status, brand, price, price_currency, stock, released, fragile, description, tags_tag from category.inferred";

  /** The same values, from the table of a feed. */
  private static final String FEED_ROWS =
      "select sku, name, jsonb_build_object('origin', jsonb_build_object('city', city, 'zip', zip, 'country', country)), status, brand, price, currency, stock, released, fragile, description, tag from shop.product";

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

  @Option(names = "--python", description = "Also time a script, with this Python. It needs lxml.")
  @Nullable String python;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Path xml = source == null ? bench.file("catalog.xml") : source.toAbsolutePath();
      if (source == null) {
        Sources.write(new Catalog(1), records, Files.newOutputStream(xml));
      }
      Say.line("%,d records, %,d bytes", records, Files.size(xml));
      prepare(bench, xml).run(runs).compareWith(LOAD);
    }
    return 0;
  }

  private Turns prepare(Bench bench, Path xml)
      throws IOException, InterruptedException, SQLException {
    String[] load = {
      "load",
      xml.toString(),
      "--mapping",
      Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING).toString()
    };
    String[] unmapped = {"load", xml.toString(), "--category", "inferred"};
    String[] feed = {"load", xml.toString(), "--feed", "shop", "--key", "@sku"};
    Path rows = bench.file("rows.tsv");
    // Untimed: it warms the caches and the broker, and gives the rows for psql.
    bench.spillway(load);
    bench.psql("\\copy (" + ROWS + " order by n.key) to '" + rows + "'");
    bench.sql("create table ready as " + ROWS + " limit 0; " + Peer.TABLE);
    String expected = digest(bench, ROWS);
    bench.spillway(unmapped);
    Turns turns =
        new Turns()
            .add(
                "psql \\copy",
                checked(
                    bench,
                    () -> bench.psql("\\copy ready from '" + rows + "'"),
                    "table ready",
                    expected))
            .add(LOAD, checked(bench, () -> bench.spillway(load), ROWS, expected))
            .add(
                LOAD + ", no mapping",
                checked(bench, () -> bench.spillway(unmapped), INFERRED_ROWS, expected))
            .add(
                LOAD + ", as a new feed",
                () -> {
                  double seconds =
                      checked(bench, () -> bench.spillway(feed), FEED_ROWS, expected).run();
                  bench.spillway("feeds", "drop", "shop", "--yes");
                  return seconds;
                });
    if (python != null) {
      ProcessBuilder script =
          new ProcessBuilder(
              python,
              Bench.root().resolve("load-tests/peers/lxml/load.py").toString(),
              xml.toString(),
              bench.psqlUrl());
      turns.add("lxml script", checked(bench, () -> bench.time(script), Peer.ROWS, expected));
    }
    for (Peer peer : peers ? List.of(Peer.values()) : List.<Peer>of()) {
      bench.time(peer.build());
      ProcessBuilder command = peer.load(xml, bench.url()).directory(bench.file("").toFile());
      turns.add(peer.title(), checked(bench, () -> bench.time(command), Peer.ROWS, expected));
    }
    return turns;
  }

  /** The count of some rows, and a sum of hashes of all their values. */
  private static String digest(Bench bench, String rows) throws SQLException {
    return bench.sql(
        "select count(*) || ' ' || sum(hashtextextended(r::text, 0)) from (" + rows + ") r");
  }

  /** Runs a contender on empty tables, and then compares the rows of a query. */
  private Turns.Contender checked(
      Bench bench, Turns.Contender contender, String rows, String expected) {
    return () -> {
      bench.sql(
          "truncate ready, peer, category.product, category.inferred, spillway.node; checkpoint");
      double seconds = contender.run();
      String stored = digest(bench, rows);
      if (!expected.equals(stored) || !stored.startsWith(records + " ")) {
        throw new IllegalStateException(
            "the rows and their hash are %s, not %s of %s records"
                .formatted(stored, expected, records));
      }
      return seconds;
    };
  }
}
