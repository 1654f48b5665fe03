package dev.spillway.engine.context;

import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.database.Database;
import dev.spillway.ingest.source.AllowList;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What all parts of the engine work with. Nothing is started until it is asked for. Several threads
 * may share it.
 */
public final class EngineContext {
  private final Settings settings;
  private final Purpose purpose;
  private final Clock clock;
  private final Resources resources;
  private final InputStream input;
  private final Runnable beforeServices;
  private final Outages outages;
  private final Mappings mappings = new Mappings(this);
  private @Nullable Services services;
  private @Nullable Stores stores;
  private @Nullable ControlTopic control;

  /**
   * Starts nothing.
   *
   * @param input what the source "-" reads
   * @param beforeServices runs once, if a service is needed
   */
  public EngineContext(
      Settings settings,
      Purpose purpose,
      Clock clock,
      Resources resources,
      InputStream input,
      Runnable beforeServices) {
    this.settings = settings;
    this.purpose = purpose;
    this.clock = clock;
    this.resources = resources;
    this.input = input;
    this.beforeServices = beforeServices;
    this.outages = new Outages(purpose.say(), purpose.metrics());
  }

  public Settings settings() {
    return settings;
  }

  public Metrics metrics() {
    return purpose.metrics();
  }

  public Clock clock() {
    return clock;
  }

  public Resources resources() {
    return resources;
  }

  public InputStream input() {
    return input;
  }

  public Outages outages() {
    return outages;
  }

  public Mappings mappings() {
    return mappings;
  }

  /** How long a file must stay as it is, to count as complete. */
  public Duration settling() {
    return Duration.ofSeconds(settings.get(KnownSettings.SOURCES_SETTLE_SECONDS));
  }

  /** The places that a request may name, in words. */
  public String allowedPlaces() {
    return new AllowList(settings).toString();
  }

  public Kafka kafka() {
    return services().kafka();
  }

  public Database database() {
    return services().database();
  }

  public synchronized Services services() {
    if (services == null) {
      beforeServices.run();
      Services created = resources.own(new Services(settings, purpose, outages));
      resources.own(
          () -> {
            if (!resources.isAbandoned() && !purpose.standing()) {
              created.vacuumIfEmbedded();
            }
          });
      services = created;
    }
    return services;
  }

  public ControlTopic control() {
    Kafka kafka = kafka();
    synchronized (this) {
      control = control == null ? resources.own(new ControlTopic(kafka)) : control;
      return control;
    }
  }

  public synchronized Stores stores() {
    try {
      stores = stores == null ? new Stores(settings, purpose, resources) : stores;
      return stores;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
