package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.console.webhook.Webhook;
import dev.spillway.indexer.database.Database;
import dev.spillway.ingest.mapping.Registry;
import java.io.IOException;
import java.io.InputStream;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One run of a command: its settings, its terminal, and what must be closed when it ends. */
public final class Invocation implements AutoCloseable {
  private final Map<String, String> environment;
  private final Terminal terminal;
  private final Map<String, String> flags = new LinkedHashMap<>();
  private final Deque<AutoCloseable> owned = new ConcurrentLinkedDeque<>();
  private @Nullable Settings settings;
  private @Nullable Services services;
  private @Nullable ControlTopic control;
  private InputStream input = System.in;
  private Database.Client client = Database.Client.COMMAND;
  private volatile boolean standing;
  private volatile boolean closing;
  private volatile boolean abandoned;

  public Invocation(Map<String, String> environment, Terminal terminal) {
    this.environment = environment;
    this.terminal = terminal;
  }

  public Terminal terminal() {
    return terminal;
  }

  /** Standard input. */
  public InputStream input() {
    return input;
  }

  /** Takes another stream for that. */
  public Invocation reading(InputStream other) {
    input = other;
    return this;
  }

  public Home home() {
    return Home.of(environment);
  }

  public boolean hasVariable(String name) {
    return !environment.getOrDefault(name, "").isEmpty();
  }

  /** Adds settings from the command line. */
  public void override(Map<String, String> more) {
    flags.putAll(more);
  }

  /** Reads the settings on the first call. */
  public Settings settings() {
    if (settings == null) {
      settings = settingsNow();
      settings.warnings().forEach(terminal::warn);
    }
    return settings;
  }

  /** The settings as a process would have them that started now. */
  Settings settingsNow() {
    return Settings.read(home(), environment, flags);
  }

  /** Says, before any service is asked for, what the database's sessions are for. */
  public void actAs(Database.Client role) {
    client = role;
  }

  /** Nothing is started until it is asked for. */
  public Services services() throws IOException {
    return services == null
        ? use(new Services(settings(), client, Metrics.NONE, null, terminal::warn))
        : services;
  }

  /** The services of a process that runs until it is stopped, and waits for those that are away. */
  Services standingServices(Metrics metrics, Outages outages) throws IOException {
    standing = true;
    return use(
        new Services(
            settings(), client, metrics, outages, LoggerFactory.getLogger(Services.class)::warn));
  }

  /** The mappings that are registered in Kafka. */
  public Registry registry() throws IOException, InterruptedException {
    Kafka kafka = services().kafka();
    control = control == null ? own(new ControlTopic(kafka)) : control;
    return new Registry(control.catchUp());
  }

  /** Tells the webhook, if there is one, of the jobs and runs that have ended. */
  public void postEndings() throws IOException, InterruptedException {
    Webhook.of(settings(), services().database())
        .flatMap(Webhook::deliver)
        .ifPresent(why -> terminal.warn("warning: " + why));
  }

  public boolean isStanding() {
    return standing;
  }

  boolean isClosing() {
    return closing;
  }

  private Services use(Services created) throws IOException {
    Logging.toFile(settings());
    services = own(created);
    own(
        () -> {
          if (!abandoned && !standing) {
            created.vacuumIfEmbedded();
          }
        });
    return created;
  }

  /** Has something closed at the end, before all that was owned earlier. */
  public <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /** The same, for something that is usually closed sooner. */
  <T extends AutoCloseable> Held<T> hold(T resource) {
    return new Held<>(own(resource));
  }

  /** Something that ends with the invocation at the latest. */
  final class Held<T extends AutoCloseable> implements AutoCloseable {
    private final T resource;

    private Held(T resource) {
      this.resource = resource;
    }

    T get() {
      return resource;
    }

    @Override
    public void close() {
      if (owned.remove(resource)) {
        stop(resource);
      }
    }
  }

  /**
   * Ends the run from another thread, after a signal. What then fails in the run is not worth
   * saying.
   */
  public void abandon() {
    abandoned = true;
    terminal.mute();
    close();
  }

  @Override
  public synchronized void close() {
    closing = true;
    for (AutoCloseable resource; (resource = owned.poll()) != null; ) {
      stop(resource);
    }
  }

  private void stop(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Exception e) {
      terminal.warn("While stopping: " + Failure.reason(e));
    }
  }
}
