package dev.spillway.loadtests.measure;

import dev.spillway.loadtests.report.Report;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Samples some processes from its creation on. */
final class Meter {
  private static final Duration BETWEEN_SAMPLES = Duration.ofMillis(500);

  private final List<Probe> probes;
  private final List<Probe.Reading> first = new ArrayList<>();
  private final long[] peaks;
  private long sampledAt = System.nanoTime();

  Meter(List<Probe> probes) throws IOException {
    this.probes = probes;
    this.peaks = new long[probes.size()];
    for (Probe probe : probes) {
      first.add(probe.read());
    }
  }

  /** Takes a sample, if one is due. */
  void tick() throws IOException {
    if (System.nanoTime() - sampledAt > BETWEEN_SAMPLES.toNanos()) {
      usage();
    }
  }

  /** Takes a sample, and returns what each has used so far. */
  List<Report.Usage> usage() throws IOException {
    List<Report.Usage> usage = new ArrayList<>();
    for (int i = 0; i < peaks.length; i++) {
      Probe.Reading now = probes.get(i).read();
      peaks[i] = Math.max(peaks[i], now.bytes().orElse(0));
      usage.add(
          new Report.Usage(
              probes.get(i).name(),
              now.cpuSeconds() - first.get(i).cpuSeconds(),
              peaks[i] == 0 ? null : peaks[i] / 1e6));
    }
    sampledAt = System.nanoTime();
    return usage;
  }
}
