package dev.spillway.cli.process;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.home.Home;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.Settings;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Purpose;
import dev.spillway.engine.context.Resources;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.database.Database;
import dev.spillway.ingest.source.find.Sources;
import java.io.InputStream;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One run of a command: its settings, its terminal, and the engine that it uses. */
public final class Invocation implements AutoCloseable {
  private final Map<String, String> environment;
  private final Terminal terminal;
  private final Resources resources;
  private final Map<String, String> flags = new LinkedHashMap<>();
  private @Nullable Settings settings;
  private @Nullable EngineContext engine;
  private InputStream input = System.in;
  private volatile Purpose purpose;

  public Invocation(Map<String, String> environment, Terminal terminal) {
    this.environment = environment;
    this.terminal = terminal;
    this.resources = new Resources(terminal::warn);
    this.purpose = new Purpose(Database.Client.COMMAND, false, Metrics.NONE, terminal::warn);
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

  /** Says, before the engine is asked for, what the process is for. */
  public Invocation actAs(Purpose other) {
    purpose = other;
    return this;
  }

  /** Says so of a command that may store rows itself. */
  public void actAsLoad() {
    purpose = new Purpose(Database.Client.LOAD, false, purpose.metrics(), purpose.say());
  }

  public EngineContext engine() {
    if (engine == null) {
      engine =
          new EngineContext(
              settings(),
              purpose,
              Clock.systemUTC(),
              resources,
              input,
              () -> Logging.toFile(settings()));
    }
    return engine;
  }

  /** The jobs, as the user of this process may start them. */
  public JobService jobs() {
    return new JobService(engine(), Sources.Trust.OWN);
  }

  public boolean isStanding() {
    return purpose.standing();
  }

  /** Has something closed at the end, before all that was owned earlier. */
  public <T extends AutoCloseable> T own(T resource) {
    return resources.own(resource);
  }

  /**
   * Ends the run from another thread, after a signal. What then fails in the run is not worth
   * saying.
   */
  public void abandon() {
    terminal.mute();
    resources.abandon();
  }

  @Override
  public void close() {
    resources.close();
  }
}
