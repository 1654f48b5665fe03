package dev.spillway.loadtests.measure;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.home.Release;
import dev.spillway.common.settings.Settings;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.loadtests.generate.Workload;
import dev.spillway.loadtests.report.Report;
import dev.spillway.loadtests.report.Say;
import dev.spillway.loadtests.rig.Bench;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code load-tests/run measure}. */
@Command(
    name = "measure",
    description = {
      "Send generated workloads through workers and indexers, check what is stored, and write a report as JSON and HTML.",
      "Without --cluster it starts a stock broker, a database, a worker under -Xmx128m and an indexer of its own."
    },
    sortOptions = false)
public final class MeasureCommand implements Callable<Integer> {
  /** The share of the catalogue that is sent first, untimed, so that Java has compiled the code. */
  private static final double WARM_UP = 0.2;

  @Option(
      names = "--cluster",
      description =
          "Test the running cluster that Spillway's settings name. What the test stores there is removed again, except blobs and the rows of its jobs.")
  boolean cluster;

  @Option(
      names = "--workloads",
      split = ",",
      paramLabel = "NAME",
      description = "Of catalog, rows, deep, base64, gzip, documents and trickle; by default all.")
  Set<Workload> workloads = new LinkedHashSet<>();

  @Option(
      names = "--scale",
      description =
          "Multiplies the number of records; by default 1, at which the largest file has 400 MB.")
  double scale = 1;

  @Option(names = "--seed", description = "Another gives other records.")
  long seed = 1;

  @Option(
      names = "--report",
      paramLabel = "FOLDER",
      description = "Where report.json and report.html go; by default load-test.")
  Path report = Path.of("load-test");

  @Option(
      names = "--folder",
      description =
          "With --cluster: where the files are generated, which workers must be allowed to read under the same path; by default the first of sources.allow.")
  @Nullable Path folder;

  @Option(
      names = "--metrics",
      paramLabel = "NAME=URL",
      description =
          "With --cluster: the /metrics of a worker or indexer, for its CPU time and memory. Repeatable.")
  Map<String, URI> metrics = new LinkedHashMap<>();

  @Option(
      names = "--process",
      paramLabel = "NAME=PID",
      description =
          "With --cluster: the same for any process of this machine, such as a broker. Repeatable.")
  Map<String, Long> processes = new LinkedHashMap<>();

  private final Map<String, String> environment;

  /** Takes the variables in which the settings of a cluster are. */
  public MeasureCommand(Map<String, String> environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    if (!(scale > 0 && scale <= 1000)) {
      throw Failure.usage("--scale must be above 0, and at most 1000");
    } else if (cluster) {
      try (TidyEnd tidily = new TidyEnd()) {
        return measure(environment, namedProbes(), "the cluster of the settings");
      }
    } else if (folder != null || !metrics.isEmpty() || !processes.isEmpty()) {
      throw Failure.usage("--folder, --metrics and --process go with --cluster");
    }
    try (Bench bench = new Bench()) {
      bench.startStockServices();
      List<Probe> probes =
          List.of(
              new LocalProbe("worker", bench.stand("worker", "-Xmx128m")),
              new LocalProbe("indexer", bench.stand("indexer", "-Xmx512m")),
              new LocalProbe("Kafka", bench.broker()),
              new LocalProbe("PostgreSQL", bench.postgres()));
      return measure(
          bench.settings(),
          probes,
          "one worker and one indexer, with a stock broker and PostgreSQL, on one machine");
    }
  }

  private List<Probe> namedProbes() {
    List<Probe> probes = new ArrayList<>();
    metrics.forEach(
        (name, url) -> {
          if (!Set.of("http", "https").contains(String.valueOf(url.getScheme()))) {
            throw Failure.usage("--metrics takes a URL like worker=http://host:9400/metrics");
          }
          probes.add(new MetricsProbe(name, url));
        });
    processes.forEach(
        (name, pid) ->
            probes.add(
                new LocalProbe(
                    name,
                    ProcessHandle.of(pid)
                        .orElseThrow(() -> Failure.usage("there is no process " + pid)))));
    return probes;
  }

  private int measure(Map<String, String> settings, List<Probe> probes, String target)
      throws IOException, InterruptedException {
    String started = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
    String machine =
        "%s %s, %s, Java %s"
            .formatted(
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                Phrases.count(Runtime.getRuntime().availableProcessors(), "core"),
                System.getProperty("java.version"));
    Files.createDirectories(report);
    List<Report.Result> results = new ArrayList<>();
    Terminal terminal = new Terminal(System.out, System.err, false);
    try (Invocation invocation = new Invocation(settings, terminal);
        Trials trials = new Trials(invocation, folder(invocation.settings()), probes, seed)) {
      trials.run("warm_up", Workload.CATALOG, WARM_UP * Math.min(1, scale));
      for (Workload workload : workloads.isEmpty() ? EnumSet.allOf(Workload.class) : workloads) {
        results.add(said(trials.run(workload.label(), workload, scale)));
        new Report(started, Release.VERSION, target, machine, seed, results).writeTo(report);
      }
    }
    Say.line("The report is %s, and report.json beside it.", report.resolve("report.html"));
    return results.stream().allMatch(Report.Result::correct) ? ExitStatus.OK : ExitStatus.FAILED;
  }

  private Path folder(Settings settings) {
    return folder != null
        ? folder.toAbsolutePath()
        : new AllowList(settings)
            .folders().stream()
                .findFirst()
                .orElseThrow(
                    () -> Failure.usage("sources.allow names no folder\nGive one with --folder."));
  }

  private static Report.Result said(Report.Result result) {
    Say.line(
        "%-9s %,10d records %6.1f s %6.1f MB/s %,8.0f records/s, visible in %.3f s (p50) and %.3f s (p99)%s",
        result.name(),
        result.records(),
        result.seconds(),
        result.megabytesPerSecond(),
        result.recordsPerSecond(),
        result.latencyP50(),
        result.latencyP99(),
        result.correct() ? "" : "; WHAT IS STORED IS WRONG");
    for (Report.Usage usage : result.processes()) {
      Say.line(
          "%22s %6.1f s of CPU%s",
          usage.name(),
          usage.cpuSeconds(),
          usage.peakMegabytes() == null ? "" : ", " + Math.round(usage.peakMegabytes()) + " MB");
    }
    return result;
  }
}
