package dev.spillway.engine.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.feed.FeedGate;
import dev.spillway.indexer.job.Hold;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.indexer.job.LostOffsets;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Locations;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs jobs from end to end in this process, each in a place that it has claimed in the order. */
final class Loader implements LocalLoads.Runner, AutoCloseable {
  /** Makes the job of an attempt; a {@link Failure} fails that attempt. */
  @FunctionalInterface
  interface Planned {
    Job job(Ticket ticket, int partitions);

    /** A source that cannot be read still becomes a job, so that there is a trace of it. */
    static Planned failing(Failure why) {
      if (why.blame() != Failure.Blame.INPUT) {
        throw why;
      }
      return (ticket, partitions) -> {
        throw why;
      };
    }
  }

  /**
   * A job that has no place yet.
   *
   * @param request what a retry would need; empty if the job cannot be retried
   * @param name what the user calls its source
   * @param limit null if it may change any amount
   */
  record Ready(
      String location, String name, String request, Planned planned, @Nullable ChangeLimit limit) {}

  @FunctionalInterface
  private interface Step {
    void run() throws InterruptedException;
  }

  private final EngineContext context;
  private final BlobStore blobs;
  private final Runnable registering;
  private final JobListener listener;
  private final Studies studies;
  private final Undoing undoing;
  private final Set<Ticket> unfinished = ConcurrentHashMap.newKeySet();
  private final Set<String> doubted = new HashSet<>();
  private @Nullable JobDriver driver;
  private boolean closed;

  /** Waits for no service, so that the first source can be studied while they start. */
  Loader(EngineContext context, BlobStore blobs, Runnable registering, JobListener listener) {
    this.context = context;
    this.blobs = blobs;
    this.registering = registering;
    this.listener = listener;
    this.studies = new Studies(context, context::database, listener);
    this.undoing = new Undoing(context);
  }

  @Override
  public Studies studies() {
    return studies;
  }

  @Override
  public Database database() {
    return context.database();
  }

  /** Takes places in the order of jobs. A job with a limit must come alone. */
  @Override
  public List<JobStatus> load(List<Ready> ready) throws InterruptedException {
    driver();
    List<String> sources = ready.stream().map(job -> Locations.shown(job.location())).toList();
    for (String outdated :
        states()
            .cancelOutdated(
                IntStream.range(0, ready.size())
                    .filter(i -> !ready.get(i).request().isEmpty())
                    .mapToObj(sources::get)
                    .toList())) {
      undoing.ifAsked(outdated, listener);
    }
    Optional<Hold> hold = ChangeLimit.hold(context, ready.get(0), listener);
    List<Ticket> tickets =
        claim(sources.stream().map(source -> JobRequest.plain(source, "")).toList());
    try (LoadLease lease = new LoadLease(context.database(), tickets)) {
      lease.take();
      lease.queue(sources, ready.stream().map(Ready::request).toList());
      if (hold.isPresent()) {
        states().hold(tickets.get(0), hold.get());
        return List.of(new Jobs(context.database()).require(tickets.get(0).id()));
      }
      return run(tickets, lease, ready.stream().map(Ready::planned).toList());
    }
  }

  /** Runs attempts whose rows are there, from their marks, and returns when they have ended. */
  List<JobStatus> run(List<Ticket> tickets, LoadLease lease, List<Planned> planned)
      throws InterruptedException {
    unfinished.addAll(tickets);
    List<Job> sound = new ArrayList<>();
    Map<String, JobStatus> ended = new HashMap<>();
    for (int i = 0; i < tickets.size(); i++) {
      try {
        admit(tickets.get(i), planned.get(i), () -> drive(sound, lease, ended))
            .ifPresent(sound::add);
      } catch (Failure e) {
        if (states()
            .fail(new JobFailed(JobRef.unplanned(tickets.get(i), ""), e.getMessage(), true))) {
          context.metrics().record(Metric.JOBS, JobStatus.State.FAILED.label(), 1);
        }
      }
    }
    drive(sound, lease, ended);
    tickets.forEach(unfinished::remove);
    Jobs jobs = new Jobs(context.database());
    List<JobStatus> all = new ArrayList<>();
    for (Ticket ticket : tickets) {
      JobStatus job = ended.computeIfAbsent(ticket.id(), jobs::require);
      all.add(undoing.ifFailed(job, listener));
    }
    return all;
  }

  /**
   * Plans a job until its feed, if it has one, admits it. Returns nothing if it is cancelled
   * meanwhile.
   *
   * @param earlier ends the jobs before it, which a change of the feed would wait for
   */
  private Optional<Job> admit(Ticket ticket, Planned planned, Step earlier)
      throws InterruptedException {
    int partitions = context.kafka().topic(Topic.ROWS).partitions();
    FeedEntry entry = new FeedEntry(context, registering, listener);
    Job job = planned.job(ticket, partitions);
    while (true) {
      if (job.started().feedChange().length() > 0) {
        earlier.run();
      }
      FeedGate.Verdict verdict = entry.ask(job);
      if (verdict == FeedGate.Verdict.ADMITTED || verdict == FeedGate.Verdict.GONE) {
        return Optional.of(job).filter(unused -> verdict == FeedGate.Verdict.ADMITTED);
      } else if (verdict == FeedGate.Verdict.OUTDATED) {
        long outdated = job.ref().plan();
        job = planned.job(ticket, partitions);
        if (job.ref().plan() == outdated) {
          throw Failure.input("the feed has changed since this job was planned\nRetry the job.");
        }
      }
    }
  }

  /** Runs some jobs to their ends, and empties their list. */
  private void drive(List<Job> sound, LoadLease lease, Map<String, JobStatus> ended)
      throws InterruptedException {
    for (Job job : sound) {
      job.doubts().warnings().stream()
          .filter(doubted::add)
          .forEach(doubt -> listener.doubt(job.ref(), doubt));
    }
    boolean together =
        sound.size() > 1 && sound.stream().noneMatch(job -> job.ref().rules().ordered());
    for (Job job : together ? driver().driveTogether(sound) : sound) {
      if (job.ref().rules().ordered()) {
        awaitTurn(job);
      }
      ended.put(job.ref().id(), driver().drive(job, lease));
    }
    sound.clear();
  }

  /** A job that is stopped in the middle keeps its marks, unless it has asked to be undone. */
  @Override
  public void close() {
    List<Ticket> stopped =
        unfinished.stream().sorted(Comparator.comparingLong(Ticket::offset)).toList();
    synchronized (this) {
      closed = true;
      if (driver != null) {
        driver.close();
      }
    }
    try {
      stopped = stopped.stream().filter(ticket -> states().cancel(ticket)).toList();
      stopped =
          stopped.stream().filter(ticket -> !undoing.ofStopped(ticket.id(), listener)).toList();
    } catch (RuntimeException away) {
      // They then show as abandoned, and can go on all the same.
    }
    if (!stopped.isEmpty()) {
      listener.stopped(stopped.stream().map(Ticket::id).toList());
    }
  }

  private JobDriver driver() {
    Database database = context.database();
    Kafka kafka = context.kafka();
    synchronized (this) {
      if (closed) {
        throw Failure.outside(JobDriver.STOPPED);
      }
      driver = driver == null ? new JobDriver(context, kafka, database, blobs, listener) : driver;
      return driver;
    }
  }

  private JobStates states() {
    return new JobStates(context.database());
  }

  private List<Ticket> claim(List<JobRequest> requests) {
    IngestTopic topic = new IngestTopic(context.kafka());
    LostOffsets lost = new LostOffsets(context.kafka(), context.database());
    long firstUnused = lost.firstUnused();
    List<Ticket> tickets = topic.claim(requests);
    if (tickets.get(0).offset() >= firstUnused) {
      return tickets;
    }
    lost.fill();
    return topic.claim(requests);
  }

  private void awaitTurn(Job job) throws InterruptedException {
    registering.run();
    Database database = context.database();
    List<String> collections = job.started().kinds().stream().map(RecordKind::collection).toList();
    String told = "";
    while (true) {
      Optional<String> earlier =
          new JobTurns(database).aheadOfLoad(job.ref().id(), collections, database.hasIndexer());
      if (earlier.isEmpty()) {
        return;
      } else if (!earlier.get().equals(told)) {
        told = earlier.get();
        listener.warning("The mapping is ordered, so this waits for job " + told + ".");
      }
      Thread.sleep(200);
    }
  }
}
