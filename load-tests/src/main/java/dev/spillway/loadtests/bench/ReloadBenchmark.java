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
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads of a catalogue that is there already, beside its first load. */
@Command(
    name = "reload",
    description = "Time a first load, the same file again, and the file with every price changed.",
    showDefaultValues = true)
public final class ReloadBenchmark implements Callable<Integer> {
  @Option(names = "--records", description = "How many products to generate.")
  int records = 500_000;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Path xml = bench.file("catalog.xml");
      Path dearer = bench.file("dearer.xml");
      Sources.write(new Catalog(1), records, Files.newOutputStream(xml));
      try (BufferedReader in = Files.newBufferedReader(xml);
          Writer out = Files.newBufferedWriter(dearer)) {
        for (String line; (line = in.readLine()) != null; ) {
          out.append(line.contains("<price ") ? line.replace("\">", "\">1") : line).append('\n');
        }
      }
      Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING);
      load(bench, xml, "created"); // Untimed: it warms the caches and the broker.
      bench.sql("truncate category.product, spillway.node");

      double first = load(bench, xml, "created");
      double again = load(bench, xml, "unchanged");
      double changed = load(bench, dearer, "updated");
      Say.line(
          "first %.1f s; unchanged %.1f s, %.2f times; every price changed %.1f s, %.2f times",
          first, again, again / first, changed, changed / first);
    }
    return 0;
  }

  private double load(Bench bench, Path xml, String outcome)
      throws IOException, InterruptedException, SQLException {
    bench.sql("checkpoint");
    double seconds =
        bench.spillway("load", xml.toString(), "--mapping", bench.file("catalog.yaml").toString());
    String count =
        bench.sql("select " + outcome + " from spillway.job order by job_order desc limit 1");
    if (!count.equals(String.valueOf(records))) {
      throw new IllegalStateException(count + " records were " + outcome + ", not " + records);
    }
    return seconds;
  }
}
