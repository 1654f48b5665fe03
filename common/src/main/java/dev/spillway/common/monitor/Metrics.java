package dev.spillway.common.monitor;

import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;

/** Takes measurements, from any thread. */
@FunctionalInterface
public interface Metrics {
  /** For a command that nobody scrapes. */
  Metrics NONE = (metric, label, value) -> {};

  /** Adds to a counter, sets a gauge, or gives a timer so many nanoseconds. */
  void record(Metric metric, String label, long value);

  /** Replaces all gauges of a metric whose label's values come and go. */
  default void recordAll(Metric metric, Map<String, Long> values) {}

  default void record(Metric metric, long value) {
    record(metric, "", value);
  }

  /** Passes on a client's own metrics. */
  default void watch(Producer<byte[], byte[]> client) {}

  /** Passes on a client's own metrics. */
  default void watch(Consumer<byte[], byte[]> client) {}
}
