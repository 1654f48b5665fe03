package dev.spillway.loadtests.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.message.Reject;
import dev.spillway.common.value.Bytes;
import dev.spillway.common.wire.WireWriter;
import dev.spillway.ingest.convert.RecordSink;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.source.FileSource;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import dev.spillway.ingest.split.Splitter;
import dev.spillway.loadtests.generate.Catalog;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Sources;
import dev.spillway.loadtests.generate.Variants;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.ReadOptions;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * How far the parsing of a source that cannot be read from the middle is spread. It needs no more
 * cores than it has, since it counts records and CPU time.
 */
@Command(
    name = "shares",
    description =
        "Show each worker's share of a compressed or UTF-16 catalogue, and the share of the CPU time that is serial.",
    showDefaultValues = true)
public final class SharesBenchmark implements Callable<Integer> {
  @Option(names = "--records", description = "How many products to generate.")
  int records = 150_000;

  @Option(names = "--workers", description = "How many workers, of one thread each.")
  int workers = 3;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      Catalog catalog = new Catalog(1);
      Path plain = bench.file("catalog.xml");
      Digest expected = Sources.write(catalog, records, Files.newOutputStream(plain));
      Path mapping = Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING);
      Map<String, Path> sources = new LinkedHashMap<>(Map.of("plain", plain));
      for (String format :
          List.of(
              CompressorStreamFactory.GZIP,
              CompressorStreamFactory.ZSTANDARD,
              CompressorStreamFactory.XZ,
              CompressorStreamFactory.BZIP2)) {
        sources.put(format, Variants.compressed(plain, format));
      }
      sources.put("UTF-16", Variants.inUtf16(plain));

      cpuTimes(
          bench,
          requireNonNull(
              sources.get(CompressorStreamFactory.GZIP))); // Untimed: it compiles the code.
      Map<String, String> serial = new HashMap<>();
      sources.forEach((name, source) -> serial.put(name, cpuTimes(bench, source)));

      bench.set("SPILLWAY_SOURCES_ALLOW", plain.getParent() + "");
      bench.set("SPILLWAY_WORKER_THREADS", "1");
      bench.stand("indexer", "-Xmx512m");
      List<URI> metrics = new ArrayList<>();
      for (int i = 0; i < workers; i++) {
        bench.stand("worker", "-Xmx128m");
        metrics.add(bench.metricsUrl());
      }
      for (Map.Entry<String, Path> source : sources.entrySet()) {
        long[] before = sent(metrics);
        bench.spillway("submit", source.getValue().toString(), "--mapping", mapping.toString());
        bench.spillway(
            "jobs", "wait", Files.readString(bench.lastOutput()).strip().split("\\s", 2)[0]);
        bench.expect(expected, catalog.stored("product"));
        long[] after = sent(metrics);
        Say.line(
            "%-7s records %s; %s",
            source.getKey(),
            IntStream.range(0, workers)
                .mapToObj(i -> Math.round(100.0 * (after[i] - before[i]) / records) + "%")
                .collect(joining(" ")),
            requireNonNull(serial.get(source.getKey())));
        bench.sql("truncate category.product; delete from spillway.node where key is not null");
      }
    }
    return 0;
  }

  /**
   * Cuts a source on this thread, packs each split as for another worker, and works it. The
   * decompressor's thread runs beside the planner, so the busier of the two is the limit.
   */
  private static String cpuTimes(Bench bench, Path file) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    Mapping mapping = MappingReader.parse("catalog.yaml", Catalog.MAPPING);
    Reading reading =
        new Reading(
            FileSource.of(file.toString(), file),
            new ReadOptions(
                null,
                Set.of(),
                XmlLimits.DEFAULT,
                EntityResolver.NONE,
                false,
                () -> Files.createTempFile(bench.file(""), "spill", "")));
    Map<Thread, Long> helpers = new HashMap<>();
    long[] working = {0};
    long start = threads.getCurrentThreadCpuTime();
    Splitter.cut(
        reading,
        mapping,
        16 << 20,
        split -> {
          Bytes packed = split.toBytes();
          long begun = threads.getCurrentThreadCpuTime();
          new SplitWorker(reading, mapping, 0, BlobStore.keepingNothing(), new Discarding())
              .work(Split.read(packed), bytes -> {});
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().matches("decompressor|bzip2"))
              .forEach(
                  thread ->
                      helpers.merge(thread, threads.getThreadCpuTime(thread.getId()), Math::max));
          working[0] += threads.getCurrentThreadCpuTime() - begun;
          return true;
        },
        null);
    double planner = (double) (threads.getCurrentThreadCpuTime() - start - working[0]);
    double decompressor = timeOf(helpers, "decompressor");
    double all = planner + decompressor + timeOf(helpers, "bzip2") + (double) working[0];
    return String.format(
        Locale.ROOT,
        "of %.1f CPU seconds, the planner %.0f%% and the decompressor %.0f%%, which allows %.1f times one core",
        all / 1e9,
        100 * planner / all,
        100 * decompressor / all,
        all / Math.max(planner, decompressor));
  }

  private static double timeOf(Map<Thread, Long> threads, String name) {
    return threads.entrySet().stream()
        .filter(thread -> thread.getKey().getName().equals(name))
        .mapToDouble(thread -> Math.max(0, thread.getValue()))
        .sum();
  }

  private static long[] sent(List<URI> metrics) throws IOException {
    long[] sent = new long[metrics.size()];
    for (int i = 0; i < sent.length; i++) {
      try (InputStream page = metrics.get(i).toURL().openStream()) {
        Matcher line =
            Pattern.compile("(?m)^spillway_sent_records_total (\\S+)$")
                .matcher(new String(page.readAllBytes(), UTF_8));
        sent[i] = line.find() ? Math.round(Double.parseDouble(line.group(1))) : 0;
      }
    }
    return sent;
  }

  private static final class Discarding implements RecordSink {
    @Override
    public void row(int kind, long number, long offset, Place place, WireWriter body) {}

    @Override
    public void reject(Reject reject) {
      throw new IllegalStateException(reject.message());
    }

    @Override
    public boolean wantsMore() {
      return true;
    }
  }
}
