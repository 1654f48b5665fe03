package dev.spillway.cli.monitor;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.kafka.KafkaClientMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.producer.Producer;

/** The one adapter to Micrometer. Every metric is there from the start, at 0. */
public final class PrometheusMetrics implements Metrics, AutoCloseable {
  private static final Duration[] BUCKETS =
      LongStream.of(5, 25, 100, 250, 500, 1000, 2500, 10_000, 60_000)
          .mapToObj(Duration::ofMillis)
          .toArray(Duration[]::new);

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<Metric, Map<String, LongConsumer>> meters = new EnumMap<>(Metric.class);
  private final Map<Metric, MultiGauge> changing = new EnumMap<>(Metric.class);
  private final JvmGcMetrics collector = new JvmGcMetrics();
  private final List<KafkaClientMetrics> clients = new CopyOnWriteArrayList<>();

  public PrometheusMetrics() {
    for (Metric metric : Metric.values()) {
      meters.put(
          metric,
          metric.labelValues().stream()
              .collect(Collectors.toMap(label -> label, label -> register(metric, label))));
    }
    List.<MeterBinder>of(
            collector,
            new JvmMemoryMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics())
        .forEach(binder -> binder.bindTo(registry));
  }

  @Override
  public void record(Metric metric, String label, long value) {
    requireNonNull(requireNonNull(meters.get(metric)).get(label)).accept(value);
  }

  @Override
  public synchronized void recordAll(Metric metric, Map<String, Long> values) {
    changing
        .computeIfAbsent(
            metric,
            unused ->
                MultiGauge.builder(nameOf(metric)).description(metric.help()).register(registry))
        .register(
            values.entrySet().stream()
                .<MultiGauge.Row<?>>map(
                    value ->
                        MultiGauge.Row.of(
                            Tags.of(metric.label(), value.getKey()), value.getValue()))
                .toList(),
            true);
  }

  @Override
  public void watch(Producer<byte[], byte[]> client) {
    watch(new KafkaClientMetrics(client));
  }

  @Override
  public void watch(Consumer<byte[], byte[]> client) {
    watch(new KafkaClientMetrics(client));
  }

  private void watch(KafkaClientMetrics client) {
    clients.add(client);
    client.bindTo(registry);
  }

  /** All metrics, in Prometheus's text format. */
  public synchronized String scrape() {
    return registry.scrape();
  }

  @Override
  public void close() {
    clients.forEach(KafkaClientMetrics::close);
    collector.close();
    registry.close();
  }

  private LongConsumer register(Metric metric, String label) {
    String name = nameOf(metric);
    Tags tags = label.isEmpty() ? Tags.empty() : Tags.of(metric.label(), label);
    return switch (metric.kind()) {
      case COUNTER ->
          Counter.builder(name).description(metric.help()).tags(tags).register(registry)::increment;
      case GAUGE, GAUGES -> {
        AtomicLong value = new AtomicLong();
        Gauge.builder(name, value::get).description(metric.help()).tags(tags).register(registry);
        yield value::set;
      }
      case TIMER -> {
        Timer timer =
            Timer.builder(name)
                .description(metric.help())
                .tags(tags)
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
        yield nanos -> timer.record(Duration.ofNanos(nanos));
      }
    };
  }

  private static String nameOf(Metric metric) {
    return "spillway." + metric.name().toLowerCase(Locale.ROOT).replace('_', '.');
  }
}
