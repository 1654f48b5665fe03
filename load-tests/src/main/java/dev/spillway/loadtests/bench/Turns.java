package dev.spillway.loadtests.bench;

import static java.util.Objects.requireNonNull;

import dev.spillway.loadtests.report.Say;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Times several things in turns, so that a slow spell of the machine hits all of them. */
final class Turns {
  /** One timed run, which checks what it has stored and returns its seconds. */
  @FunctionalInterface
  interface Contender {
    double run() throws IOException, InterruptedException, SQLException;
  }

  private final Map<String, Contender> contenders = new LinkedHashMap<>();
  private final Map<String, List<Double>> seconds = new LinkedHashMap<>();

  Turns add(String name, Contender contender) {
    contenders.put(name, contender);
    return this;
  }

  /** Gives each contender that was added since the last call so many runs. */
  Turns run(int runs) throws IOException, InterruptedException, SQLException {
    for (int run = 1; run <= runs; run++) {
      for (Map.Entry<String, Contender> contender : contenders.entrySet()) {
        double took = contender.getValue().run();
        seconds.computeIfAbsent(contender.getKey(), name -> new ArrayList<>()).add(took);
        Say.line("run %d: %s %.2f s", run, contender.getKey(), took);
      }
    }
    contenders.clear();
    return this;
  }

  /** Prints each median, and its ratio to that of one of them. */
  void compareWith(String yardstick) {
    Say.line("Medians, and against %s:", yardstick);
    seconds
        .keySet()
        .forEach(
            name ->
                Say.line(
                    "%-28s %7.2f s %6.2f", name, median(name), median(name) / median(yardstick)));
  }

  private double median(String name) {
    return median(requireNonNull(seconds.get(name)).stream());
  }

  static double median(Stream<Double> values) {
    List<Double> sorted = values.sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }
}
