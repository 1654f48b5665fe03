package dev.spillway.loadtests.bench;

import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.generate.Variants;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What a compression or a DOCTYPE adds to the time of a load. */
@Command(
    name = "formats",
    description =
        "Time one catalogue plain, with a DOCTYPE, as gzip, and as bzip2 with a mapping and as a new feed.",
    showDefaultValues = true)
public final class FormatsBenchmark implements Callable<Integer> {
  private static final String PLAIN = "plain";

  private static final String FEED_VALUES =
      """
      select concat_ws('|', sku, status, name, brand, currency, price, stock, to_char(released, 'YYYY-MM-DD'),
        fragile::text, description, array_to_string(tag, ','), city, zip, country)
      from shop.product
      """;

  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Option(names = "--runs", description = "How often each is timed, in turns.")
  int runs = 3;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Catalog catalog = new Catalog(1);
      Path plain = bench.file("catalog.xml");
      Digest expected = Sources.write(catalog, records, Files.newOutputStream(plain));
      Path bzip2 = Variants.compressed(plain, CompressorStreamFactory.BZIP2);
      Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING);
      mapped(bench, plain, catalog, expected).run(); // Untimed: it warms the caches and the broker.

      new Turns()
          .add(PLAIN, mapped(bench, plain, catalog, expected))
          .add(
              "DOCTYPE with an entity",
              mapped(bench, Variants.withDoctype(plain), catalog, expected))
          .add(
              "gzip",
              mapped(
                  bench,
                  Variants.compressed(plain, CompressorStreamFactory.GZIP),
                  catalog,
                  expected))
          .add("bzip2", mapped(bench, bzip2, catalog, expected))
          .add(
              "bzip2, as a new feed",
              () -> {
                double seconds =
                    bench.spillway("load", bzip2.toString(), "--feed", "shop", "--key", "@sku");
                bench.expect(expected, FEED_VALUES);
                bench.spillway("feeds", "drop", "shop", "--yes");
                bench.sql("truncate category.product, spillway.node; checkpoint");
                return seconds;
              })
          .run(runs)
          .compareWith(PLAIN);
    }
    return 0;
  }

  private static Turns.Contender mapped(
      Bench bench, Path source, Catalog catalog, Digest expected) {
    return () -> {
      double seconds =
          bench.spillway(
              "load", source.toString(), "--mapping", bench.file("catalog.yaml").toString());
      bench.expect(expected, catalog.stored("product"));
      bench.sql("truncate category.product, spillway.node; checkpoint");
      return seconds;
    };
  }
}
