package dev.spillway.engine;

import dev.spillway.common.api.Internal;
import dev.spillway.common.home.Home;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.Settings;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Purpose;
import dev.spillway.engine.context.Resources;
import dev.spillway.engine.job.JobListener;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.webhook.Webhook;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.TableChanges;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads XML into PostgreSQL, as {@code spillway load} does. It uses the Kafka and the PostgreSQL
 * that the settings name, or else starts those of its home. Several threads may share it.
 *
 * <p>What a user can mend, such as a wrong mapping or a missing file, is thrown as a {@link
 * dev.spillway.common.failure.Failure}. A source that turns out to be damaged gives a {@link
 * LoadResult} with an error.
 */
public final class Engine implements AutoCloseable {
  /**
   * How far one pass over a source is.
   *
   * @param activity "Inferring", "Hashing", "Trying" or "Loading"
   * @param records how many are stored; 0 unless it is loading
   */
  public record Progress(String activity, long bytes, long totalBytes, long records) {}

  private static class Logged implements JobListener {
    @Override
    public void warning(String text) {
      LOG.warn("{}", text);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(Engine.class);

  private final EngineContext context;
  private final JobService jobs;

  @Internal
  public Engine(EngineContext context) {
    this.context = context;
    this.jobs = new JobService(context, Sources.Trust.OWN);
  }

  /** Opens the home that the commands use, with their settings. */
  public static Engine open() {
    return open(Home.of(System.getenv()).path(), Map.of());
  }

  /**
   * Opens a home, which is made if it is needed. The settings given here outrank the environment's
   * and those in the home's file. No service starts before the first load.
   */
  public static Engine open(Path home, Map<String, String> settings) {
    Settings read =
        Settings.read(new Home(home.toAbsolutePath().normalize()), System.getenv(), settings);
    read.warnings().forEach(LOG::warn);
    Purpose purpose = new Purpose(Database.Client.LOAD, false, Metrics.NONE, LOG::warn);
    return new Engine(
        new EngineContext(
            read, purpose, Clock.systemUTC(), new Resources(LOG::warn), System.in, () -> {}));
  }

  /**
   * Returns when all has been loaded, with a result for each file or member of an archive. One that
   * fails does not stop the next.
   */
  public List<LoadResult> load(LoadRequest request) throws IOException, InterruptedException {
    return load(request, progress -> {});
  }

  /** The same, and tells of its progress several times a second, on any thread. */
  public List<LoadResult> load(LoadRequest request, Consumer<Progress> progress)
      throws IOException, InterruptedException {
    checkOpen();
    List<LoadResult> results = new ArrayList<>();
    JobListener listener =
        new Logged() {
          @Override
          public Pass progress(String activity, long total) {
            return (bytes, records) ->
                progress.accept(
                    new Progress(activity, Math.min(bytes, total), total, Math.max(0, records)));
          }

          @Override
          public void ended(JobStatus job, String name, Duration took) {
            results.add(new LoadResult(job, name, context.database()));
          }
        };
    jobs.load(request.sources(), request.toJobRequest(context.mappings()), listener);
    Webhook.deliverNow(context, listener);
    return List.copyOf(results);
  }

  /** Returns what {@link #load} would do with each file, and stores nothing. */
  public List<DryRunResult> dryRun(LoadRequest request) throws IOException, InterruptedException {
    checkOpen();
    return jobs
        .dryRuns()
        .forecasts(request.sources(), request.toJobRequest(context.mappings()))
        .stream()
        .map(DryRunResult::new)
        .toList();
  }

  /**
   * How many nodes of each table a job has changed, or a held one would. It fails if the job's
   * history was not kept.
   */
  public List<TableChanges> changesByTable(String job) throws IOException, InterruptedException {
    checkOpen();
    List<TableChanges> tables = new ArrayList<>();
    jobs.dryRuns().readChanges(jobs.require(job), changes -> tables.addAll(changes.byTable()));
    return List.copyOf(tables);
  }

  /** The same for each record, in little memory. */
  public void changes(String job, Consumer<Change> visitor)
      throws IOException, InterruptedException {
    checkOpen();
    jobs.dryRuns().readChanges(jobs.require(job), changes -> changes.forEach(false, visitor));
  }

  /**
   * Puts back what a job has changed, and returns the job that has done so. If nodes have changed
   * since, that has changed nothing, and its error names them.
   */
  public LoadResult undo(String job) throws InterruptedException {
    return undo(job, false);
  }

  /** As {@link #undo}, also for the nodes that have changed since. */
  public LoadResult forceUndo(String job) throws InterruptedException {
    return undo(job, true);
  }

  /** Loads the source of a job that is held. */
  public LoadResult release(String job) throws IOException, InterruptedException {
    checkOpen();
    return result(jobs.retry(jobs.requireHeld(job), new Logged()));
  }

  /**
   * The database, for {@link dev.spillway.indexer.node.Nodes} and its like. It is closed with the
   * engine.
   */
  public Database database() {
    checkOpen();
    return context.database();
  }

  /**
   * Cancels any load that is under way, and stops the home's services unless another process uses
   * them.
   */
  @Override
  public void close() {
    context.resources().close();
  }

  private LoadResult undo(String job, boolean force) throws InterruptedException {
    checkOpen();
    return result(jobs.undoing().undo(jobs.require(job), force, new Logged()));
  }

  private LoadResult result(JobStatus job) {
    Webhook.deliverNow(context, new Logged());
    return new LoadResult(job, job.source(), context.database());
  }

  private void checkOpen() {
    if (context.resources().isClosing()) {
      throw new IllegalStateException("the engine is closed");
    }
  }
}
