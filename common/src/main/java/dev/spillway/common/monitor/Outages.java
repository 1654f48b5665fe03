package dev.spillway.common.monitor;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;

/** Says once that a service is away, and once that it is back, however many threads notice. */
public final class Outages {
  /** What a process may have to wait for. */
  public enum Service {
    KAFKA("Kafka"),
    POSTGRESQL("PostgreSQL");

    private final String title;

    Service(String title) {
      this.title = title;
    }
  }

  private final Consumer<String> say;
  private final Metrics metrics;
  private final Set<Service> away = EnumSet.noneOf(Service.class);

  public Outages(Consumer<String> say, Metrics metrics) {
    this.say = say;
    this.metrics = metrics;
  }

  public synchronized void away(Service service, String why) {
    if (away.add(service)) {
      say.accept("Waiting for " + service.title + ": " + why);
      metrics.record(Metric.OUTAGE, service.name().toLowerCase(Locale.ROOT), 1);
    }
  }

  public synchronized void back(Service service) {
    if (away.remove(service)) {
      say.accept(service.title + " is back.");
      metrics.record(Metric.OUTAGE, service.name().toLowerCase(Locale.ROOT), 0);
    }
  }

  /** The names of the services that are away. */
  public synchronized List<String> awaited() {
    return away.stream().map(service -> service.title).toList();
  }
}
