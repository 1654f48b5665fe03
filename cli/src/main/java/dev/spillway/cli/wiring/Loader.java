package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Progress;
import dev.spillway.cli.output.Terminal;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobRules;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.settings.Known;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.consume.Indexers;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.ingest.job.IngestTopic;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.LocalRun;
import dev.spillway.ingest.job.Plan;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.work.KafkaRowsChannel;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.producer.Producer;
import org.jspecify.annotations.Nullable;

/** Runs jobs from end to end in this process: the planner, the workers and the indexers. */
public final class Loader implements AutoCloseable {
  /** A source to make a job of. */
  public sealed interface Request {
    String location();
  }

  /** A source with its mapping, and with the hash of its content if it has keyless records. */
  public record Ready(
      String location,
      Plan plan,
      Mapping mapping,
      boolean inferred,
      String contentHash,
      JobRules rules)
      implements Request {}

  /** A source that has failed already. It becomes a failed job, so that there is a trace of it. */
  public record Unreadable(String location, String why) implements Request {}

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(40);

  private final Terminal terminal;
  private final Settings settings;
  private final BlobStore blobs;
  private final Kafka kafka;
  private final Database database;
  private final Jobs jobs;
  private final Producer<byte[], byte[]> producer;
  private final Indexers indexers;
  private volatile @Nullable JobRef running;

  public Loader(Invocation invocation, BlobStore blobs) throws IOException, InterruptedException {
    this.terminal = invocation.terminal();
    this.settings = invocation.settings();
    this.blobs = blobs;
    this.database = invocation.services().database();
    this.kafka = invocation.services().kafka();
    this.jobs = new Jobs(database);
    this.producer = kafka.producer();
    this.indexers =
        new Indexers(kafka, database, settings.threads(Known.INDEXER_THREADS), terminal::warn);
  }

  /** Takes a place in the order of jobs, and returns when the job has ended. */
  public JobStatus load(Request request) throws InterruptedException {
    String location = request.location();
    IngestTopic.Ticket ticket =
        new IngestTopic(producer, kafka.topic(Topic.INGEST)).claim(location);
    int partitions = kafka.topic(Topic.ROWS).partitions();
    if (!(request instanceof Ready ready)) {
      return fail(
          new JobRef(
              ticket.topicId(),
              ticket.offset(),
              ticket.submitted(),
              location,
              "",
              "",
              partitions,
              JobRules.plain(0)),
          ((Unreadable) request).why());
    }
    JobRef ref =
        new JobRef(
            ticket.topicId(),
            ticket.offset(),
            ticket.submitted(),
            location,
            ready.mapping().name(),
            ready.contentHash(),
            partitions,
            ready.rules());
    if (ready.inferred()) {
      ready.mapping().kinds().forEach(kind -> warnIfUnlike(kind, location));
    }
    running = ref;
    JobStatus ended = run(new Job(ref, ready.plan(), ready.mapping(), ready.inferred()));
    running = null;
    return ended;
  }

  @Override
  public void close() {
    try (indexers) {
      producer.close(Duration.ZERO);
    }
    JobRef unfinished = running;
    if (unfinished != null) {
      jobs.fail(unfinished, "the load was stopped before its end");
    }
  }

  private JobStatus run(Job job) throws InterruptedException {
    KafkaRowsChannel channel = new KafkaRowsChannel(producer, kafka.topic(Topic.ROWS).name());
    LongAdder parsed = new LongAdder();
    AtomicBoolean wanted = new AtomicBoolean(true);
    FutureTask<BooleanSupplier> sending =
        new FutureTask<>(
            () -> {
              new LocalRun(job, channel, blobs, parsed::add, wanted::get)
                  .run(settings.threads(Known.WORKER_THREADS));
              channel.flush();
              return indexers.caughtUp();
            });
    Thread planner = new Thread(sending, "planner");
    planner.setDaemon(true);
    planner.start();
    Progress progress = new Progress(terminal, "Loading", job.plan().size());
    for (; ; Thread.sleep(BETWEEN_LOOKS.toMillis())) {
      indexers.checkHealth();
      boolean sent = sending.isDone();
      boolean nothingToCome = sent && outcome(sending).getAsBoolean();
      try {
        Optional<JobStatus> status = jobs.find(job.ref().id());
        if (sent && status.isPresent() && status.get().state().hasEnded()) {
          return status.get();
        } else if (nothingToCome) {
          return fail(
              job.ref(),
              "some of the job's rows were taken from "
                  + kafka.topic(Topic.ROWS).name()
                  + " and did not reach this database\nGive each database a topics.prefix of its own, and load the source again.");
        }
        long stored = status.map(JobStatus::records).orElse(0L);
        wanted.set(status.map(JobStatus::error).isEmpty());
        // Parsing runs ahead of the database, and it is what is stored that counts.
        progress.show(
            (long)
                (parsed.sum() * Math.min(1, stored / (double) Math.max(1, channel.recordsSent()))),
            stored);
      } catch (RuntimeException e) {
        if (SqlErrors.meaning(e) != SqlErrors.Meaning.OUTAGE) {
          throw e; // Of an outage the indexers tell, and they wait it out.
        }
      }
    }
  }

  private static BooleanSupplier outcome(FutureTask<BooleanSupplier> sending)
      throws InterruptedException {
    try {
      return sending.get();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof Failure failure
          ? failure
          : Failure.outside("the load failed", e);
    }
  }

  private JobStatus fail(JobRef job, String why) {
    jobs.fail(job, why);
    return jobs.find(job.id()).orElseThrow();
  }

  /** Two unrelated feeds can both call their records "item". */
  private void warnIfUnlike(RecordKind kind, String source) {
    new Categories(database)
        .find(kind.category())
        .ifPresent(
            category -> {
              long shared =
                  kind.attributes().stream()
                      .filter(attribute -> category.region("", attribute.name()).isPresent())
                      .count();
              if (2 * shared < Math.min(kind.attributes().size(), category.regions().size())) {
                terminal.warn(
                    "%s: warning: the category %s exists, and has only %d of these records' %s%nIf they are something else, load them with --category."
                        .formatted(
                            source,
                            kind.category(),
                            shared,
                            Phrases.count(kind.attributes().size(), "attribute")));
              }
            });
  }
}
