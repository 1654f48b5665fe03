package dev.spillway.loadtests.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a load test has measured. The names of the fields are those of its JSON.
 *
 * @param target what was tested
 * @param machine where the test ran, which in a cluster is not where the work was done
 */
public record Report(
    String started,
    String version,
    String target,
    String machine,
    long seed,
    List<Result> workloads) {
  /**
   * One workload.
   *
   * @param bytes of XML, before any compression
   * @param seconds from the first submission until the last job was seen to be done
   * @param correct whether every value was stored as it was generated
   * @param latencyP50 seconds from a record's submission until a query could see it
   */
  public record Result(
      String name,
      long records,
      long bytes,
      double seconds,
      double megabytesPerSecond,
      double recordsPerSecond,
      double latencyP50,
      double latencyP99,
      boolean correct,
      List<Usage> processes,
      List<Point> progress) {}

  /**
   * What a process, with its children, took during a workload.
   *
   * @param peakMegabytes the highest sample; null where memory cannot be read
   */
  public record Usage(String name, double cpuSeconds, @Nullable Double peakMegabytes) {}

  /** So many records were visible after so many seconds. */
  public record Point(double seconds, long records) {}

  /** Writes {@code report.json} and {@code report.html}. */
  public void writeTo(Path folder) throws IOException {
    Files.createDirectories(folder);
    new ObjectMapper()
        .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
        .writerWithDefaultPrettyPrinter()
        .writeValue(folder.resolve("report.json").toFile(), this);
    Files.writeString(folder.resolve("report.html"), new ReportPage(this).html());
  }
}
