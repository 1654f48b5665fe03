package dev.spillway.cli.wiring;

import dev.spillway.cli.monitor.PrometheusMetrics;
import dev.spillway.cli.monitor.StatusServer;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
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
   */
  public record Watched(@Nullable Path folder, Watch.Loading loading) {}

  private static final Logger LOG = LoggerFactory.getLogger(Roles.class);

  private final Invocation invocation;
  private final Settings settings;
  private final Set<Role> roles;
  private final @Nullable Watched watched;
  private final CountDownLatch stopped = new CountDownLatch(1);

  public Roles(Invocation invocation, Set<Role> roles, @Nullable Watched watched) {
    this.invocation = invocation;
    this.settings = invocation.settings();
    this.roles = roles;
    this.watched = watched;
  }

  /** Returns the exit status, once it is stopped or has failed. */
  public int run() throws IOException, InterruptedException {
    invocation.own(Logging.toTerminal(settings, invocation.terminal()));
    PrometheusMetrics metrics = invocation.own(new PrometheusMetrics());
    Outages outages = new Outages(LOG::warn, metrics);
    StatusServer status =
        invocation.own(
            new StatusServer(
                settings.get(KnownSettings.METRICS_HOST),
                settings.get(KnownSettings.METRICS_PORT),
                metrics,
                outages));
    invocation.own(() -> LOG.info("stopped"));
    invocation.actAs(
        roles.contains(Role.INDEXER)
            ? Database.Client.INDEXER
            : watched != null ? Database.Client.LOAD : Database.Client.COMMAND);
    Services services = invocation.standingServices(metrics, outages);
    LOG.info(
        "Spillway {} is starting; see {}/metrics and /healthz", Version.current(), status.url());
    try {
      Duties duties = start(services, metrics, outages);
      status.started();
      invocation.own(stopped::countDown);
      while (!stopped.await(200, TimeUnit.MILLISECONDS)) {
        duties.checkHealth();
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

  private Duties start(Services services, PrometheusMetrics metrics, Outages outages)
      throws IOException, InterruptedException {
    boolean hasDatabase = !roles.equals(Set.of(Role.WORKER));
    if (hasDatabase) {
      services.startBoth();
    }
    Duties duties = new Duties(invocation, metrics, outages);
    if (roles.contains(Role.INDEXER)) {
      duties.index();
    }
    if (roles.contains(Role.WORKER)) {
      duties.work();
    }

    if (hasDatabase) {
      duties.postEndings();
    }
    if (watched != null) {
      duties.watch(watched.folder() == null ? duties.inbox() : watched.folder(), watched.loading());
    }
    // Last, so that whoever gets an answer from its port finds everything at work.
    if (roles.contains(Role.CONSOLE)) {
      // Not in the log, which may be passed on: the link can hold the token.
      invocation.terminal().say("The console is at " + duties.serveConsole(metrics::scrape));
    }
    LOG.info("ready, with Kafka at {}", services.kafkaServers());
    return duties;
  }
}
