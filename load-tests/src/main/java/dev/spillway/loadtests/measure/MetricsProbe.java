package dev.spillway.loadtests.measure;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.split.Reading;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.util.List;
import java.util.OptionalLong;

/** A worker or indexer anywhere, through its metrics. Memory is what Java uses, heap and other. */
record MetricsProbe(String name, URI metrics) implements Probe {
  private static final int PATIENCE_MS = 10_000;

  @Override
  public Reading read() throws IOException {
    URLConnection connection = metrics.toURL().openConnection();
    connection.setConnectTimeout(PATIENCE_MS);
    connection.setReadTimeout(PATIENCE_MS);
    try (InputStream page = connection.getInputStream()) {
      List<String> lines = new String(page.readAllBytes(), UTF_8).lines().toList();
      return new Reading(
          sum(lines, "process_cpu_time_ns_total") / 1e9,
          OptionalLong.of((long) sum(lines, "jvm_memory_used_bytes")));
    } catch (IOException e) {
      throw new IOException("cannot read the metrics of " + name + ": " + Failure.reason(e), e);
    }
  }

  private static double sum(List<String> lines, String metric) throws IOException {
    return lines.stream()
        .filter(line -> line.startsWith(metric + " ") || line.startsWith(metric + "{"))
        .map(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .reduce(Double::sum)
        .orElseThrow(() -> new IOException("they have no " + metric));
  }
}
