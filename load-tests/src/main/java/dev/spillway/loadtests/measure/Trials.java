package dev.spillway.loadtests.measure;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.category.Category;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.upkeep.Drops;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.loadtests.generate.Digest;
import dev.spillway.loadtests.generate.Generator;
import dev.spillway.loadtests.generate.Workload;
import dev.spillway.loadtests.report.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * Sends workloads to the workers and indexers of some settings. All that it stores is in categories
 * whose names start with {@link #PREFIX}, and is removed when it is closed.
 */
final class Trials implements AutoCloseable {
  private static final String PREFIX = "spillway_load_test_";
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(100);
  private static final Duration BETWEEN_LOOKS_IF_PACED = Duration.ofMillis(5);

  private final Kafka kafka;
  private final Database database;
  private final ControlTopic control;
  private final Path folder;
  private final List<Probe> probes;
  private final long seed;

  /** Takes a folder that the workers may read, under the same path. */
  Trials(Invocation invocation, Path folder, List<Probe> probes, long seed)
      throws IOException, InterruptedException {
    this.kafka = invocation.engine().kafka();
    this.database = invocation.engine().database();
    this.control = invocation.own(new ControlTopic(kafka));
    this.folder = folder;
    this.probes = probes;
    this.seed = seed;
    if (!kafka.hasMembers(Group.WORKERS) || !database.hasIndexer()) {
      throw Failure.usage(
          "the cluster of these settings has no "
              + (database.hasIndexer() ? "worker" : "indexer")
              + "\nStart spillway up, or a worker and an indexer. Without --cluster, the test starts its own.");
    }
    removeAll(); // What a test that was killed has left.
  }

  Report.Result run(String label, Workload workload, double scale)
      throws IOException, InterruptedException {
    String name = PREFIX + label;
    Generator generator = workload.generator(seed);
    Mapping mapping = MappingReader.parse(name, generator.mapping(name));
    int records = workload.records(scale);
    Path file = Files.createDirectories(folder).resolve("." + name + ".xml");
    try {
      Submissions submissions =
          new Submissions(workload.arrival(), generator, records, mapping, file);
      new Registry(control).add(mapping, Instant.now());
      Meter meter = new Meter(probes);
      Visibility visibility =
          follow(submissions, meter, workload.arrival() == Workload.Arrival.PACED);
      List<Report.Usage> usage = meter.usage();
      List<Report.Point> progress = visibility.progress();
      double seconds = progress.get(progress.size() - 1).seconds();
      String stored =
          database
              .jdbi()
              .withHandle(
                  handle ->
                      handle.select(Digest.of(generator.stored(name))).mapTo(String.class).one());
      return new Report.Result(
          label,
          records,
          submissions.bytes(),
          seconds,
          submissions.bytes() / 1e6 / seconds,
          records / seconds,
          visibility.latency(0.5),
          visibility.latency(0.99),
          stored.equals(submissions.expected().toString()),
          usage,
          progress);
    } finally {
      Files.deleteIfExists(file);
    }
  }

  @Override
  public void close() {
    Thread.interrupted(); // A signal may be the reason, and must not end this too.
    removeAll();
  }

  private Visibility follow(Submissions submissions, Meter meter, boolean paced)
      throws IOException, InterruptedException {
    Visibility visibility = new Visibility(database);
    FutureTask<Boolean> sending =
        new FutureTask<>(
            () -> {
              submissions.send(kafka, visibility::submitted);
              return true;
            });
    Thread sender = new Thread(sending, "sender");
    sender.start();
    try {
      for (Instant changed = Instant.now();
          visibility.endedJobs() < submissions.jobs();
          meter.tick()) {
        Thread.sleep((paced ? BETWEEN_LOOKS_IF_PACED : BETWEEN_LOOKS).toMillis());
        if (sending.isDone()) {
          sending.get();
        }
        if (visibility.look()) {
          changed = Instant.now();
        } else if (changed.plus(PATIENCE).isBefore(Instant.now())) {
          throw Failure.outside(
              "nothing was stored for "
                  + PATIENCE.toMinutes()
                  + " minutes\nSee spillway jobs, and the logs of the workers and indexers.");
        }
      }
      return visibility;
    } catch (ExecutionException e) {
      throw Failure.of("cannot submit", e);
    } finally {
      sending.cancel(true);
      sender.join();
      stop(visibility);
    }
  }

  /** A job that went on would bring back the category that is about to be removed. */
  private void stop(Visibility visibility) {
    kafka.producer().flush();
    JobStates states = new JobStates(database);
    for (Ticket job : visibility.unfinished()) {
      states.fail(
          new JobFailed(JobRef.unplanned(job, "a load test"), "the load test was stopped", true));
    }
  }

  private void removeAll() {
    Registry registry = new Registry(control.catchUp());
    registry.all().stream()
        .map(Registry.Entry::name)
        .filter(name -> name.startsWith(PREFIX))
        .forEach(registry::remove);
    removeCategories(database);
  }

  private static void removeCategories(Database database) {
    new Categories(database)
        .all().stream()
            .map(Category::name)
            .filter(name -> name.startsWith(PREFIX))
            .forEach(new Drops(database, new Callbacks(List.of()))::drop);
  }
}
