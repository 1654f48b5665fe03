package dev.spillway.loadtests.bench;

import static java.util.Objects.requireNonNull;

import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Like;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.node.Browse;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.search.Search;
import dev.spillway.indexer.search.Searches;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Whether a browse and an indexed search take longer when a folder is ten times as full. */
@Command(
    name = "browse",
    description =
        "Time the first page of a browse, and indexed searches of an attribute and of ExtendedData with few hits, in a folder of N and of 10 N nodes.",
    showDefaultValues = true)
public final class BrowseBenchmark implements Callable<Integer> {
  private static final String MAPPING =
      "records: [{path: item, category: item, key: '@k', name: '@k', index_extended_data: true, attributes: {title: {path: title, index: true}, stock: {path: '@n', type: integer}}}]";
  private static final int HITS = 10;
  private static final double MOST_RATIO = 3;
  private static final double QUICK_MILLIS = 50;

  @Option(names = "--records", description = "N.")
  int records = 100_000;

  @Option(names = "--runs", description = "How often each is timed.")
  int runs = 21;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    Map<String, Double> few = measure(records);
    Map<String, Double> many = measure(10 * records);
    boolean met = true;
    for (Map.Entry<String, Double> small : few.entrySet()) {
      double large = requireNonNull(many.get(small.getKey()));
      System.out.printf(
          Locale.ROOT,
          "%-8s %.1f ms with %,d nodes, %.1f ms with %,d: %.2f times%n",
          small.getKey(),
          small.getValue(),
          records,
          large,
          10 * records,
          large / small.getValue());
      met &= large < QUICK_MILLIS || large <= MOST_RATIO * small.getValue();
    }
    return met ? 0 : 1;
  }

  private Map<String, Double> measure(int count)
      throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      bench.spillway(
          "load",
          write(bench.file("items.xml"), count).toString(),
          "--mapping",
          Files.writeString(bench.file("items.yaml"), MAPPING).toString());
      Database database =
          bench.own(
              Database.open(
                  bench.url(),
                  requireNonNull(bench.settings().get("SPILLWAY_DATABASE_PASSWORD")),
                  1,
                  Database.Client.COMMAND));
      long folder = Long.parseLong(bench.sql("select folder_id from spillway.job"));
      Nodes nodes = new Nodes(database);
      return new TreeMap<>(
          Map.of(
              "browse",
              median(() -> nodes.browse(folder, Browse.FIRST), count),
              "search",
              median(
                  () ->
                      new Searches(database).run(Search.of("item", "%QUOKKA%"), Page.Wanted.FIRST),
                  HITS),
              "extended",
              median(() -> find(database, true, null), HITS),
              "path",
              median(() -> find(database, false, "origin/town"), HITS)));
    }
  }

  /** Searches ExtendedData: all of it beside the attributes, or one path. */
  private static Page<?> find(Database database, boolean all, @Nullable String path) {
    return new Searches(database)
        .run(new Search("item", new Like("%WOMBAT%"), null, false, all, path), Page.Wanted.FIRST);
  }

  private double median(Supplier<Page<?>> query, long total) {
    double[] millis = new double[runs];
    for (int run = 0; run < runs; run++) {
      long startedAt = System.nanoTime();
      Page<?> page = query.get();
      millis[run] = (System.nanoTime() - startedAt) / 1e6;
      if (page.total() != total || page.items().size() != Math.min(total, page.limit())) {
        throw new IllegalStateException("found " + page.total() + " where there are " + total);
      }
    }
    Arrays.sort(millis);
    return millis[runs / 2];
  }

  private static Path write(Path file, int count) throws IOException {
    Random random = new Random(1);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.append("<items>\n");
      for (int i = 0; i < count; i++) {
        String word =
            i % (count / HITS) == 0
                ? "quokka"
                : Long.toString(random.nextInt(1 << 25), Character.MAX_RADIX);
        out.append(
            "<item k='k"
                + i
                + "' n='"
                + random.nextInt(1000)
                + "'><title>a "
                + word
                + " of some kind</title><origin><town>"
                + word.replace("quokka", "wombat")
                + " hill</town></origin></item>\n");
      }
      out.append("</items>\n");
    }
    return file;
  }
}
