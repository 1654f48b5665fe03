package dev.spillway.loadtests.measure;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.ingest.split.Reading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;

/**
 * A process of this machine, with its children. Memory is what is resident, and is read on Linux.
 */
final class LocalProbe implements Probe {
  private final String name;
  private final ProcessHandle process;

  /** A child that has ended keeps its last reading. */
  private final Map<Long, Duration> cpu = new HashMap<>();

  LocalProbe(String name, ProcessHandle process) {
    this.name = name;
    this.process = process;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Reading read() throws IOException {
    if (!process.isAlive()) {
      throw new IOException("the process " + name + " has ended");
    }
    long own = 0;
    long shared = 0;
    for (ProcessHandle each : Stream.concat(Stream.of(process), process.children()).toList()) {
      each.info().totalCpuDuration().ifPresent(time -> cpu.put(each.pid(), time));
      List<String> status = status(each);
      own += bytes(status, "RssAnon:");
      shared =
          Math.max(shared, bytes(status, "RssShmem:")); // PostgreSQL's processes all have the same.
    }
    return new Reading(
        cpu.values().stream().mapToLong(Duration::toMillis).sum() / 1e3,
        own == 0 ? OptionalLong.empty() : OptionalLong.of(own + shared));
  }

  private static List<String> status(ProcessHandle each) {
    try {
      return Files.readAllLines(Path.of("/proc/" + each.pid() + "/status"), ISO_8859_1);
    } catch (IOException endedOrNotLinux) {
      return List.of();
    }
  }

  private static long bytes(List<String> status, String field) {
    return status.stream()
        .filter(line -> line.startsWith(field))
        .mapToLong(line -> Long.parseLong(line.replaceAll("[^0-9]", "")) << 10)
        .sum();
  }
}
