package dev.spillway.engine.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.task.StoredSplits;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.change.Alterations;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.TableLocks;
import dev.spillway.indexer.feed.FeedGate;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.write.MessageStore;
import dev.spillway.ingest.job.Destination;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.job.LocalRun;
import dev.spillway.ingest.send.RowsChannel;
import dev.spillway.ingest.source.Locations;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;

/**
 * Runs jobs as a load does, in one transaction that is undone at the end. Their messages go
 * straight to the indexer's store, since any indexer could take them from the rows topic.
 */
final class DryRun implements LocalLoads.Runner, AutoCloseable {
  /** So much is stored at a time. */
  private static final int TURN = 4 << 20;

  private final EngineContext context;
  private final JobListener listener;
  private final Database database;
  private final MessageStore store;
  private final Studies studies;
  private final Loop signsOfLife;
  private final String topic = UUID.randomUUID().toString();
  private long jobs;

  /** The messages of one job on their way to the store. Its workers share it. */
  private final class Delivery implements RowsChannel {
    private final Job job;
    private final JobListener.Pass progress;
    private final LongAdder parsed = new LongAdder();
    private final List<JobMessage> waiting = new ArrayList<>();
    private long bytes;
    private volatile boolean wanted = true;

    Delivery(Job job) {
      this.job = job;
      this.progress = listener.progress("Trying", job.splits().size());
    }

    @Override
    public synchronized void send(JobMessage message) {
      byte[] encoded = MessageFormat.write(message);
      waiting.add(MessageFormat.read(encoded));
      bytes += encoded.length;
      if (bytes >= TURN || message instanceof JobPlanned) {
        try {
          store.store(waiting);
        } catch (MessageStore.Outage outage) {
          throw Failure.away("PostgreSQL failed: " + Failure.reason(outage));
        }
        waiting.clear();
        bytes = 0;
        JobStatus status = new Jobs(database).require(job.ref().id());
        wanted = !status.state().hasEnded() && status.rejected() <= job.ref().rules().maxRejects();
        progress.reached(parsed.sum(), status.records());
      }
    }
  }

  DryRun(EngineContext context, JobListener listener) {
    this.context = context;
    this.listener = listener;
    this.database = context.database().forDryRun();
    this.store = new MessageStore(database, Metrics.NONE);
    this.studies = new Studies(context, () -> database, listener);
    this.signsOfLife =
        Fence.start(context.database(), Metrics.NONE, new Outages(listener::warning, Metrics.NONE));
  }

  @Override
  public Studies studies() {
    return studies;
  }

  @Override
  public Database database() {
    return database;
  }

  /** Tells the listener what each would do. */
  @Override
  public List<JobStatus> load(List<Loader.Ready> ready) throws IOException, InterruptedException {
    List<JobStatus> ended = new ArrayList<>();
    for (Loader.Ready each : ready) {
      Alterations alterations = new Alterations(database);
      JobStatus job = run(each);
      ChangeLimit limit = each.limit();
      if (limit != null) {
        Ticket ticket = job.ticket();
        limit
            .judge(each, job, database)
            .ifPresent(hold -> new JobStates(database).hold(ticket, hold));
        job = new Jobs(database).require(job.id());
      }
      listener.foreseen(
          Forecast.read(database, job, each.name(), alterations), new Changes(database, job.id()));
      ended.add(job);
    }
    return ended;
  }

  /** Fails with a conflict if another writer is in its way. */
  JobStatus run(Loader.Ready ready) throws InterruptedException {
    JobStates states = new JobStates(database);
    Ticket ticket = states.queueForDryRun(topic, jobs++, Locations.shown(ready.location()));
    try {
      Job job = ready.planned().job(ticket, 1);
      enterFeed(job);
      Delivery delivery = new Delivery(job);
      new LocalRun(
              job,
              StoredSplits.NONE,
              new Destination(delivery, BlobStore.keepingNothing(), Metrics.NONE),
              delivery.parsed::add,
              () -> delivery.wanted)
          .run(context.settings().threads(KnownSettings.WORKER_THREADS));
    } catch (Failure e) {
      if (e.blame() == Failure.Blame.CONFLICT) {
        throw Failure.conflict(
            "the dry run cannot go on. " + e.getMessage() + "\nTry again when that has ended.");
      } else if (e.blame() == Failure.Blame.AWAY) {
        throw e;
      }
      states.fail(new JobFailed(JobRef.unplanned(ticket, ""), e.getMessage(), true));
    }
    return new Jobs(database).require(ticket.id());
  }

  @Override
  public void close() {
    signsOfLife.stop();
    database.close();
  }

  /** It keeps its locks, so it cannot wait for its turn. */
  private void enterFeed(Job job) {
    FeedVersion feed = job.ref().rules().feed();
    try {
      if (feed != null
          && new FeedGate(database)
                  .enter(job.ref().ticket(), feed, job.started().feedChange(), false)
                  .verdict()
              != FeedGate.Verdict.ADMITTED) {
        throw Failure.conflict("Another job is loading the feed " + feed.name() + ".");
      }
    } catch (TableLocks.Held held) {
      throw Failure.conflict(Failure.reason(held));
    } catch (RuntimeException e) {
      throw SqlErrors.meaning(e) == SqlErrors.Meaning.CONFLICT
          ? Failure.conflict("Another job is loading the feed.")
          : e;
    }
  }
}
