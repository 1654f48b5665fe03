package dev.spillway.engine.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Batch;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.row.KnownRecords;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.KafkaWatch;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.consume.Indexers;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.indexer.upkeep.Resender;
import dev.spillway.indexer.write.StoredHashes;
import dev.spillway.ingest.job.Destination;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.LocalRun;
import dev.spillway.ingest.send.Abandoned;
import dev.spillway.ingest.send.Backlog;
import dev.spillway.ingest.send.KafkaRowsChannel;
import dev.spillway.ingest.send.RowsChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Sends a job from this process, and follows it until it has ended. */
final class JobDriver implements AutoCloseable {
  static final String STOPPED = "the load was stopped";

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(200);
  private static final Duration NEAR_THE_END = Duration.ofMillis(15);

  /** So many may be stored between two looks. */
  private static final long LAST_RECORDS = 40_000;

  /** A smaller source is parsed sooner than the stored hashes are read. */
  private static final long WORTH_CONFIRMING = 256 << 10;

  /** For so long standing indexers may store nothing, before this process starts its own. */
  private static final Duration TRUST = Duration.ofSeconds(3);

  private final JobListener listener;
  private final Settings settings;
  private final Metrics metrics;
  private final BlobStore blobs;
  private final Kafka kafka;
  private final Database database;
  private final Jobs jobs;
  private final Outages outages;
  private final Backlog backlog;
  private final List<Loop> watches;
  private @Nullable Indexers indexers;
  private volatile boolean closed;

  /** One sending of all that a job's marks lack. */
  private final class Sending {
    final LongAdder parsed = new LongAdder();
    final DoubleAdder recordsSent = new DoubleAdder();
    final FutureTask<Boolean> task;
    volatile boolean failing;
    volatile boolean ended;
    long storedBefore = -1;

    /** Whether it sends only a confirmation of a record that is known. */
    final boolean confirms;

    Sending(Job job, boolean mayConfirm) {
      this.confirms =
          mayConfirm && job.ref().rules().skipUnchanged() && job.splits().size() > WORTH_CONFIRMING;
      CompletableFuture<KnownRecords> known =
          CompletableFuture.supplyAsync(
                  () -> confirms ? StoredHashes.of(database, job.started()) : KnownRecords.NONE)
              // Every record is then parsed, and what is wrong with the database shows elsewhere.
              .exceptionally(unread -> KnownRecords.NONE);
      StoredSplits stored = jobs.storedSplits(job.ref().ticket());
      Outbox outbox = new Outbox(kafka);
      RowsChannel rows = new KafkaRowsChannel(kafka, outbox, backlog, metrics, this::isWanted);
      RowsChannel counted =
          message -> {
            rows.send(message);
            if (message instanceof Batch batch) {
              recordsSent.add((batch.upTo() - batch.after()) / (double) batch.job().partitions());
            }
          };
      this.task =
          new FutureTask<>(
              () -> {
                try {
                  new LocalRun(
                          job,
                          stored,
                          new Destination(counted, blobs, metrics, known::join),
                          parsed::add,
                          this::isWanted)
                      .run(settings.threads(KnownSettings.WORKER_THREADS));
                  outbox.flush();
                  return true;
                } catch (Abandoned abandoned) {
                  return false;
                }
              });
      Thread planner = new Thread(task, "planner");
      planner.setDaemon(true);
      planner.start();
    }

    boolean isWanted() {
      if (ended || closed) {
        throw new Abandoned();
      }
      return !failing;
    }

    /** Whether all has been sent; it fails if the sending has. */
    boolean isSent() throws InterruptedException {
      try {
        return task.isDone() && task.get();
      } catch (ExecutionException e) {
        throw Failure.of("the load failed", e);
      }
    }

    /** Each look costs CPU time, so they are frequent only when the job may be about to end. */
    void awaitNextLook(long records) throws InterruptedException {
      if (task.isDone()) {
        Thread.sleep(
            (recordsSent.sum() - records < LAST_RECORDS ? NEAR_THE_END : BETWEEN_LOOKS).toMillis());
        return;
      }
      try {
        task.get(BETWEEN_LOOKS.toMillis(), TimeUnit.MILLISECONDS);
      } catch (ExecutionException | java.util.concurrent.TimeoutException seenByTheNextLook) {
        // It asks isSent.
      }
    }

    /** Parsing runs ahead of the database, and it is what is stored that counts. */
    long bytesStored(long records) {
      storedBefore = storedBefore < 0 ? records : storedBefore;
      return (long)
          (parsed.sum() * Math.min(1, (records - storedBefore) / Math.max(1, recordsSent.sum())));
    }
  }

  JobDriver(
      EngineContext context,
      Kafka kafka,
      Database database,
      BlobStore blobs,
      JobListener listener) {
    this.listener = listener;
    this.settings = context.settings();
    this.metrics = context.metrics();
    this.blobs = blobs;
    this.database = database;
    this.kafka = kafka;
    this.jobs = new Jobs(database);
    this.outages = new Outages(listener::warning, Metrics.NONE);
    this.backlog = new Backlog(kafka, settings.get(KnownSettings.WORKER_BACKLOG));
    this.watches =
        List.of(KafkaWatch.start(kafka, outages), Fence.start(database, metrics, outages));
    if (!database.hasIndexer()) {
      startIndexers();
    }
  }

  /**
   * Sends small jobs one after the other, and waits for as long as some of them end.
   *
   * @return those that have not, for {@link #drive} to go on with
   */
  List<Job> driveTogether(List<Job> small) throws InterruptedException {
    Outbox outbox = new Outbox(kafka);
    Set<String> unfinished = new HashSet<>(small.stream().map(job -> job.ref().id()).toList());
    Instant[] advanced = {Instant.now()};
    Runnable check =
        () -> {
          checkHealth();
          if (closed || advanced[0].plus(TRUST).isBefore(Instant.now())) {
            throw new Abandoned();
          }
        };
    try {
      for (Job job : small) {
        int partitions =
            job.mapping().keepsHistoryOfKeys() ? 1 : kafka.topic(Topic.ROWS).partitions();
        RowsChannel rows = new KafkaRowsChannel(partitions, outbox, backlog, metrics, check);
        new LocalRun(
                job,
                StoredSplits.NONE,
                new Destination(rows, blobs, metrics),
                bytes -> {},
                () -> !closed)
            .run(1);
        advanced[0] = Instant.now();
      }
      outbox.flush();
      while (!unfinished.isEmpty()) {
        check.run();
        Thread.sleep(4 * NEAR_THE_END.toMillis());
        advanced[0] =
            unfinished.retainAll(jobs.unfinished(unfinished)) ? Instant.now() : advanced[0];
      }
    } catch (RuntimeException e) {
      if (!(e instanceof Abandoned) && !SqlErrors.passes(e)) {
        throw e;
      }
    }
    return small.stream().filter(job -> unfinished.contains(job.ref().id())).toList();
  }

  JobStatus drive(Job job, LoadLease lease) throws InterruptedException {
    JobListener.Pass progress = listener.progress("Loading", job.splits().size());
    Sending current = new Sending(job, true);
    long records = 0;
    int resends = 0;
    String told = "";
    for (Instant advanced = Instant.now(); !closed; current.awaitNextLook(records)) {
      checkHealth();
      boolean sent = current.isSent();
      boolean stalled = advanced.plus(TRUST).isBefore(Instant.now());
      if (stalled) {
        backlog.look();
      }
      boolean nothingToCome = sent && backlog.bytes() == 0;
      try {
        JobStatus status = jobs.require(job.ref().id());
        if (status.state().hasEnded()
            || status.ticket().attempt() != job.ref().ticket().attempt()) {
          current.ended = true;
          if (status.state() == JobStatus.State.DONE) {
            progress.reached(job.splits().size(), status.records());
          }
          return status;
        } else if (status.abandoned()) {
          lease.take();
        }
        current.failing = status.rejected() > job.ref().rules().maxRejects();
        if (status.waiting() != null) {
          current.ended = true;
          if (!status.waiting().equals(told)) {
            told = status.waiting();
            listener.warning(told);
          }
          Thread.sleep(BETWEEN_LOOKS.toMillis());
          new JobTurns(database).releaseLoad(status.id());
          continue;
        } else if (current.ended) {
          current = new Sending(job, current.confirms);
          advanced = Instant.now();
        } else if (status.records() != records) {
          advanced = Instant.now();
          records = status.records();
          resends = 0;
        } else if (nothingToCome && ++resends > Resender.MOST_RESENDS) {
          new JobStates(database).fail(new JobFailed(job.ref(), Resender.ROWS_VANISH, true));
        } else if (nothingToCome) {
          // A confirmation that no longer holds stops its split, too.
          if (!current.confirms) {
            listener.warning("Some of the job's rows were lost on their way; sending them again.");
          }
          current = new Sending(job, false);
        } else if (stalled && backlog.bytes() > 0) {
          startIndexers();
        }
        progress.reached(current.bytesStored(records), records);
      } catch (RuntimeException e) {
        if (!SqlErrors.passes(e)) {
          throw e;
        }
        outages.away(Outages.Service.POSTGRESQL, SqlErrors.message(e));
        startIndexers();
      }
    }
    throw Failure.outside(STOPPED);
  }

  @Override
  public synchronized void close() {
    closed = true;
    watches.forEach(Loop::stop);
    if (indexers != null) {
      indexers.close();
    }
  }

  private synchronized void startIndexers() {
    if (indexers == null && !closed) {
      indexers =
          new Indexers(
              kafka,
              database,
              settings.threads(KnownSettings.INDEXER_THREADS),
              outages,
              metrics,
              false);
    }
  }

  private synchronized void checkHealth() {
    watches.forEach(Loop::checkHealth);
    if (indexers != null) {
      indexers.checkHealth();
    }
  }
}
