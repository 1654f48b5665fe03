package dev.spillway.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.cli.monitor.PrometheusMetrics;
import dev.spillway.cli.monitor.StatusServer;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Release;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.console.backend.Backend;
import dev.spillway.console.backend.Host;
import dev.spillway.console.backend.ThroughputMonitor;
import dev.spillway.console.backend.Trials;
import dev.spillway.console.server.WebConsole;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Purpose;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.job.PreviewService;
import dev.spillway.engine.role.RoleStarter;
import dev.spillway.engine.schedule.ScheduleTimer;
import dev.spillway.engine.watch.FolderWatcher;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.find.Sources;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the roles of a standing process, until it is told to stop. */
public final class Roles {
  /** What a standing process does. */
  public enum Role {
    WORKER,
    INDEXER,
    /** Serves the pages and the API, and runs the schedules. */
    CONSOLE
  }

  /**
   * A folder that a standing process watches.
   *
   * @param folder null for the home's inbox
   * @param request see {@link FolderWatcher}
   */
  public record Watched(@Nullable Path folder, Supplier<JobRequest> request) {}

  private static final Logger LOG = LoggerFactory.getLogger(Roles.class);

  private final Invocation invocation;
  private final Settings settings;
  private final Set<Role> roles;
  private final PrometheusMetrics metrics;
  private final EngineContext engine;

  /** A process with no role only watches a folder. */
  public Roles(Invocation invocation, Set<Role> roles) {
    this.invocation = invocation;
    this.settings = invocation.settings();
    this.roles = roles;
    this.metrics = invocation.own(new PrometheusMetrics());
    Database.Client client =
        roles.contains(Role.INDEXER)
            ? Database.Client.INDEXER
            : roles.isEmpty() ? Database.Client.LOAD : Database.Client.COMMAND;
    this.engine = invocation.actAs(new Purpose(client, true, metrics, LOG::warn)).engine();
  }

  /** Returns the exit status, once it is stopped or has failed. */
  public int run(@Nullable Watched watched) throws IOException, InterruptedException {
    Logging.ToTerminal log =
        invocation.own(new Logging.ToTerminal(settings, invocation.terminal()));

    StatusServer status =
        invocation.own(
            new StatusServer(
                settings.get(KnownSettings.METRICS_HOST),
                settings.get(KnownSettings.METRICS_PORT),
                metrics,
                engine.outages()));
    invocation.own(() -> LOG.info("stopped"));
    engine.services();
    LOG.info("Spillway {} is starting; see {}/metrics and /healthz", Release.VERSION, status.url());
    try {
      RoleStarter started = start(watched, log);
      status.started();
      while (!engine.resources().isClosing()) {
        started.checkHealth();
        Thread.sleep(100);
      }
      return ExitStatus.OK;
    } catch (Failure e) {
      if (engine.resources().isClosing()) {
        return ExitStatus.OK;
      }
      LOG.error("{}", e.getMessage());
      LOG.debug("where it failed", e);
      return ExitStatus.of(e);
    }
  }

  private RoleStarter start(@Nullable Watched watched, Logging.ToTerminal log)
      throws IOException, InterruptedException {
    boolean hasDatabase = !roles.equals(Set.of(Role.WORKER));
    if (hasDatabase) {
      engine.services().startBoth();
    }
    RoleStarter starter = new RoleStarter(engine);
    if (hasDatabase) {
      engine.database();
    } else {
      engine.readPublishedSettings();
    }
    log.configure(settings);
    starter.followClusterSettings();
    if (roles.contains(Role.INDEXER)) {
      starter.index();
    }
    if (roles.contains(Role.WORKER)) {
      starter.work();
    }
    if (hasDatabase) {
      starter.postEndings();
    }
    if (watched != null) {
      starter.watch(
          watched.folder() == null ? starter.inbox() : watched.folder(),
          watched.request(),
          this::report);
    }
    // Last, so that whoever gets an answer from its port finds everything at work.
    if (roles.contains(Role.CONSOLE)) {
      // Not in the log, which may be passed on: the link can hold the token.
      invocation.terminal().say("The console is at " + serveConsole(starter).link());
    }
    LOG.info("ready, with Kafka at {}", engine.services().kafkaServers());
    return starter;
  }

  private WebConsole serveConsole(RoleStarter starter) throws IOException, InterruptedException {
    JobService jobs = new JobService(engine, Sources.Trust.ALLOWED);
    ScheduleTimer timer = starter.runSchedules(jobs);
    Database database = engine.services().anotherPool(WebConsole.CONNECTIONS);
    Trials trials = new Trials(invocation.own(new PreviewService(engine, Sources.Trust.ALLOWED)));
    ThroughputMonitor throughput = new ThroughputMonitor(database, engine.kafka(), jobs);
    starter.keep(new Loop("throughput", ThroughputMonitor.BEAT, throughput::beat).start());
    Host host =
        new Host(
            settings,
            invocation::settingsNow,
            ServerInfo.of(settings),
            metrics::scrape,
            engine.outages());
    return invocation.own(
        new WebConsole(
            new Backend(
                engine, database, engine.stores().blobs(), jobs, trials, timer, throughput, host)));
  }

  private String report(JobStatus job, String name, Duration took) throws IOException {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    new JobReport(new Terminal(text, text, false), engine, false).print(job, name, took);
    return text.toString(UTF_8);
  }
}
