package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.KafkaWatch;
import dev.spillway.common.topic.Topic;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.Host;
import dev.spillway.console.backend.ThroughputMonitor;
import dev.spillway.console.schedule.Feeds;
import dev.spillway.console.schedule.Timetable;
import dev.spillway.console.server.WebConsole;
import dev.spillway.console.webhook.Webhook;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.consume.Indexers;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.upkeep.Janitor;
import dev.spillway.ingest.cluster.Worker;
import dev.spillway.ingest.cluster.WorkerContext;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.AllowList;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the standing parts of a process, each of which ends with its invocation. */
final class Duties {
  private static final Logger LOG = LoggerFactory.getLogger(Duties.class);

  private final Invocation invocation;
  private final Settings settings;
  private final Metrics metrics;
  private final Outages outages;
  private final Kafka kafka;
  private final Stores stores;
  private final List<Runnable> healthChecks = new ArrayList<>();
  private @Nullable Sources allowedSources;
  private boolean working;
  private boolean indexing;

  /** Waits for Kafka. */
  Duties(Invocation invocation, Metrics metrics, Outages outages)
      throws IOException, InterruptedException {
    this.invocation = invocation;
    this.settings = invocation.settings();
    this.metrics = metrics;
    this.outages = outages;
    this.kafka = invocation.services().kafka();
    this.stores = new Stores(invocation);
    keep(KafkaWatch.start(kafka, outages));
  }

  /** Fails if any part has. */
  void checkHealth() {
    healthChecks.forEach(Runnable::run);
  }

  void index() throws IOException, InterruptedException {
    Database database = invocation.services().database();
    keep(Fence.start(database, metrics, outages));
    Indexers indexers =
        invocation.own(
            new Indexers(
                kafka,
                database,
                settings.threads(KnownSettings.INDEXER_THREADS),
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
    indexing = true;
  }

  void work() throws IOException {
    if (settings.get(KnownSettings.SOURCES_ALLOW).isBlank()) {
      inbox();
    }
    WorkerContext place =
        new WorkerContext(
            settings, kafka, stores.own(metrics), stores.blobs(metrics), allowedSources(), metrics);
    healthChecks.add(invocation.own(new Worker(place))::checkHealth);
    LOG.info(
        "taking jobs from {}; they may read {}",
        kafka.topic(Topic.INGEST).name(),
        new AllowList(settings));
    working = true;
  }

  /** Stands in for the workers and for the indexers, if there are none. */
  void standIn() throws IOException, InterruptedException {
    if (!indexing && !kafka.hasMembers(Group.INDEXERS)) {
      index();
    }
    if (!working && !kafka.hasMembers(Group.WORKERS)) {
      work();
    }
  }

  /** Runs the schedules, and returns the link to the pages. */
  String serveConsole(Supplier<String> scrape) throws IOException, InterruptedException {
    Timetable timetable =
        invocation.own(
            new Timetable(invocation.services().database(), feeds(), settling(), metrics));
    healthChecks.add(timetable::checkHealth);
    Database database = invocation.services().anotherPool(WebConsole.CONNECTIONS);
    ConsoleIntake intake = invocation.own(new ConsoleIntake(invocation, stores, allowedSources()));
    ThroughputMonitor pulse = new ThroughputMonitor(database, kafka, intake::catchUp);
    keep(new Loop("pulse", ThroughputMonitor.BEAT, pulse::beat).start());
    Host host =
        new Host(settings, invocation::settingsNow, ServerInfo.of(settings), scrape, outages);
    return invocation
        .own(
            new WebConsole(
                new Backend(database, stores.blobs(), kafka, intake, timetable, pulse, host)))
        .link();
  }

  void postEndings() throws IOException, InterruptedException {
    Webhook.of(settings, invocation.services().database())
        .map(Webhook::start)
        .ifPresent(this::keep);
  }

  void watch(Path folder, Watch.Loading loading) throws IOException {

    Watch watch =
        new Watch(
            invocation,
            folder,
            settling(),
            new LocalLoads(invocation, Terminal.silent(), stores),
            loading);
    healthChecks.add(invocation.own(watch)::checkHealth);
    keepTidy(stores.sources());
  }

  Feeds feeds() {
    return new ScheduleFeeds(allowedSources(), kafka);
  }

  Duration settling() {
    return Duration.ofSeconds(settings.get(KnownSettings.SOURCES_SETTLE_SECONDS));
  }

  Path inbox() {
    return settings.home().folder(String.valueOf(settings.home().inbox().getFileName()));
  }

  private Sources allowedSources() {
    allowedSources =
        allowedSources == null ? keepTidy(stores.sources(Sources.Trust.ALLOWED)) : allowedSources;
    return allowedSources;
  }

  private Sources keepTidy(Sources sources) {
    keep(new Loop("tidier", Duration.ofSeconds(5), sources::tidy).start());
    return sources;
  }

  private void keep(Loop loop) {
    healthChecks.add(invocation.own(loop)::checkHealth);
  }
}
