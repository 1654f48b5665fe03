package dev.spillway.cli.wiring;

import dev.spillway.cli.monitor.PrometheusMetrics;
import dev.spillway.cli.monitor.StatusServer;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.KafkaWatch;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.watch.Metrics;
import dev.spillway.common.watch.Outages;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.consume.Indexers;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.upkeep.Janitor;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.task.Worker;
import dev.spillway.ingest.task.Workplace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a worker, an indexer or both, until the process is told to stop. */
public final class Roles {
  /** What a standing process does. */
  public enum Role {
    WORKER,
    INDEXER
  }

  private static final Logger LOG = LoggerFactory.getLogger(Roles.class);

  private final Invocation invocation;
  private final Settings settings;
  private final Set<Role> roles;
  private final List<Runnable> healthChecks = new ArrayList<>();
  private final CountDownLatch stopped = new CountDownLatch(1);

  public Roles(Invocation invocation, Set<Role> roles) {
    this.invocation = invocation;
    this.settings = invocation.settings();
    this.roles = roles;
  }

  /** Returns the exit status, once it is stopped or has failed. */
  public int run() throws IOException, InterruptedException {
    invocation.own(Logging.toTerminal(settings, invocation.terminal()));
    PrometheusMetrics metrics = invocation.own(new PrometheusMetrics());
    Outages outages = new Outages(LOG::warn, metrics);
    StatusServer status =
        invocation.own(
            new StatusServer(
                settings.get(Known.METRICS_HOST),
                settings.get(Known.METRICS_PORT),
                metrics,
                outages));
    invocation.own(() -> LOG.info("stopped"));
    Services services = invocation.standingServices(metrics, outages);
    LOG.info(
        "Spillway {} is starting; see {}/metrics and /healthz", Version.current(), status.url());
    try {
      start(services, metrics, outages);
      status.started();
      invocation.own(stopped::countDown);
      while (!stopped.await(200, TimeUnit.MILLISECONDS)) {
        healthChecks.forEach(Runnable::run);
      }
      return ExitStatus.OK;
    } catch (Failure e) {
      if (invocation.isClosing()) {
        return ExitStatus.OK;
      }
      LOG.error("{}", e.getMessage());
      LOG.debug("where it failed", e);
      return ExitStatus.of(e);
    }
  }

  private void start(Services services, Metrics metrics, Outages outages)
      throws IOException, InterruptedException {
    if (roles.contains(Role.INDEXER)) {
      services.startBoth();
    }
    Kafka kafka = services.kafka();
    healthChecks.add(invocation.own(KafkaWatch.start(kafka, outages))::checkHealth);
    if (roles.contains(Role.INDEXER)) {
      Database database = services.database();
      healthChecks.add(invocation.own(Fence.start(database, metrics, outages))::checkHealth);
      Indexers indexers =
          invocation.own(
              new Indexers(
                  kafka,
                  database,
                  settings.threads(Known.INDEXER_THREADS),
                  outages,
                  metrics,
                  true));
      healthChecks.add(indexers::checkHealth);
      healthChecks.add(
          invocation.own(
                  new Janitor(
                      settings,
                      kafka,
                      database,
                      Requests::sourceOf,
                      metrics,
                      indexers::ownsFirstPartition))
              ::checkHealth);
    }
    if (roles.contains(Role.WORKER)) {
      Stores stores = new Stores(invocation);
      if (settings.get(Known.SOURCES_ALLOW).isBlank()) {
        settings.home().folder(String.valueOf(settings.home().inbox().getFileName()));
      }
      Workplace place =
          new Workplace(settings, kafka, stores.own(metrics), stores.blobs(metrics), metrics);
      healthChecks.add(invocation.own(new Worker(place))::checkHealth);
      LOG.info(
          "taking jobs from {}; they may read {}",
          kafka.topic(Topic.INGEST).name(),
          new AllowList(settings));
    }
    LOG.info("ready, with Kafka at {}", services.kafkaServers());
  }
}
