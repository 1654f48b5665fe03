package dev.spillway.engine.role;

import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.KafkaWatch;
import dev.spillway.common.topic.PublishedSettings;
import dev.spillway.common.topic.Topic;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Resources;
import dev.spillway.engine.context.Stores;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.schedule.ScheduleTimer;
import dev.spillway.engine.watch.FolderWatcher;
import dev.spillway.engine.webhook.Webhook;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.consume.Indexers;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.upkeep.Janitor;
import dev.spillway.indexer.upkeep.UndoLine;
import dev.spillway.ingest.cluster.Worker;
import dev.spillway.ingest.cluster.WorkerContext;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the standing parts of a process, each of which ends with its resources. */
public final class RoleStarter {
  private static final Logger LOG = LoggerFactory.getLogger(RoleStarter.class);

  private final EngineContext context;
  private final Settings settings;
  private final Resources resources;
  private final Kafka kafka;
  private final List<Runnable> healthChecks = new ArrayList<>();
  private final Set<Sources.Trust> tidied = EnumSet.noneOf(Sources.Trust.class);
  private boolean working;
  private boolean indexing;

  /** Waits for Kafka. */
  public RoleStarter(EngineContext context) {
    this.context = context;
    this.settings = context.settings();
    this.resources = context.resources();
    this.kafka = context.kafka();
    keep(KafkaWatch.start(kafka, context.outages()));
  }

  /** From now on, a change of the cluster's settings reaches this process within a second. */
  public void followClusterSettings() {
    ControlTopic control = context.control();
    PublishedSettings.follow(control, settings);
    keep(new Loop("settings", Duration.ofSeconds(1), control::catchUp).start());
  }

  /** Fails if any part has. */
  public void checkHealth() {
    healthChecks.forEach(Runnable::run);
  }

  public void index() {
    Database database = context.database();
    Metrics metrics = context.metrics();
    keep(Fence.start(database, metrics, context.outages()));
    int threads = settings.threads(KnownSettings.INDEXER_THREADS);
    Indexers indexers =
        resources.own(new Indexers(kafka, database, threads, context.outages(), metrics, true));
    healthChecks.add(indexers::checkHealth);
    Janitor janitor =
        new Janitor(
            settings,
            kafka,
            database,
            Requests::describe,
            metrics,
            context.clock(),
            indexers::ownsFirstPartition);
    healthChecks.add(resources.own(janitor)::checkHealth);
    keep(UndoLine.start(kafka, database, metrics, indexers::ownsFirstPartition));
    indexing = true;
  }

  public void work() throws IOException {
    if (settings.get(KnownSettings.SOURCES_ALLOW).isBlank()) {
      inbox();
    }
    Stores stores = context.stores();
    WorkerContext worker =
        new WorkerContext(
            settings,
            kafka,
            context.control(),
            stores::own,
            stores.measuredBlobs(),
            keepTidy(Sources.Trust.ALLOWED),
            context.metrics());
    healthChecks.add(resources.own(new Worker(worker))::checkHealth);
    LOG.info(
        "taking jobs from {}; they may read {}",
        kafka.topic(Topic.INGEST).name(),
        context.allowedPlaces());
    working = true;
  }

  /** Runs the schedules when they are due. */
  public ScheduleTimer runSchedules(JobService jobs) {
    keepTidy(Sources.Trust.ALLOWED);
    ScheduleTimer timer = resources.own(new ScheduleTimer(context, jobs));
    healthChecks.add(timer::checkHealth);
    return timer;
  }

  public void postEndings() {
    Webhook.of(context).map(Webhook::start).ifPresent(this::keep);
  }

  /** See {@link FolderWatcher}. */
  public void watch(Path folder, Supplier<JobRequest> request, FolderWatcher.Reports reports)
      throws IOException {
    context.stores().blobs(); // A wrong blobs.url ends the process, and does not wait for a file.
    keepTidy(Sources.Trust.OWN);
    healthChecks.add(
        resources.own(new FolderWatcher(context, folder, request, reports))::checkHealth);
  }

  /** Makes the home's inbox, if it is not there. */
  public Path inbox() {
    return settings.home().folder(String.valueOf(settings.home().inbox().getFileName()));
  }

  /** Has a loop that was started elsewhere checked and closed with the others. */
  public void keep(Loop loop) {
    healthChecks.add(resources.own(loop)::checkHealth);
  }

  /** Stands in for the workers and for the indexers, if there are none. */
  void standIn() throws IOException {
    if (!indexing && !kafka.hasMembers(Group.INDEXERS)) {
      index();
    }
    if (!working && !kafka.hasMembers(Group.WORKERS)) {
      work();
    }
  }

  Sources keepTidy(Sources.Trust trust) {
    Sources sources = context.stores().sources(trust);
    if (tidied.add(trust)) {
      keep(new Loop("tidier", Duration.ofSeconds(5), sources::tidy).start());
    }
    return sources;
  }
}
