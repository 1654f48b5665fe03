package dev.spillway.indexer.write;

import dev.spillway.indexer.job.Counts;
import java.util.Map;
import java.util.TreeMap;

/** What became of some rows, and the warnings that they gave cause for. */
record Written(Counts counts, Map<String, Long> warnings) {
  Written() {
    this(new Counts(), new TreeMap<>());
  }

  void warn(String text, long times) {
    warnings.merge(text, times, Long::sum);
  }

  void add(Written more) {
    counts.add(more.counts);
    more.warnings.forEach(this::warn);
  }
}
