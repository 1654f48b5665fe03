package dev.spillway.engine.context;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.PublishedSettings;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.indexer.database.Database;
import dev.spillway.ingest.source.AllowList;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.errors.RetriableException;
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
    settings.connectPlugins();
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

  /** False for a home whose embedded database has not been made yet. This starts nothing. */
  public boolean mayHaveDatabase() {
    return !settings.get(KnownSettings.DATABASE_URL).isEmpty()
        || EmbeddedPostgres.hasData(settings.home());
  }

  /** Returns when the settings have the cluster's values, which come with the database. */
  public void readClusterSettings() {
    if (mayHaveDatabase()) {
      database();
    }
  }

  /** The same for a process that may have only Kafka, such as a worker. */
  public void readPublishedSettings() throws InterruptedException {
    ControlTopic topic = control();
    settings.useCluster(
        services()
            .reach(
                Outages.Service.KAFKA,
                () -> {
                  try {
                    return PublishedSettings.read(topic.catchUp()).orElse(Map.of());
                  } catch (RetriableException e) {
                    throw Failure.away("cannot read the cluster's settings: " + Failure.reason(e));
                  }
                }));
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
