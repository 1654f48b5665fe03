package dev.spillway.engine.job;

import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.value.Bytes;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Resources;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.indexer.upkeep.PublishedTypes;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.job.JobPlanner;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.Registry;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Found;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts and follows jobs, for the commands, the console, schedules, watched folders and the Java
 * API. A job runs in this process ({@link #load}) or is left to the workers ({@link #submit}).
 * Several threads may share it.
 */
public final class JobService {
  private static final Logger LOG = LoggerFactory.getLogger(JobService.class);

  private final EngineContext context;
  private final Sources.Trust trust;
  private final NamedSources sources;
  private final Undoing undoing;
  private @Nullable Registrar registrar;

  /** Takes the trust in whoever names the sources. */
  public JobService(EngineContext context, Sources.Trust trust) {
    this.context = context;
    this.trust = trust;
    this.sources = new NamedSources(context, trust);
    this.undoing = new Undoing(context);
  }

  /**
   * Loads what some words stand for, a job for each file, and returns when all have ended. One that
   * fails does not stop the next.
   *
   * @param request all but the source; what it says of sync is done once, by the last job
   */
  public List<JobStatus> load(List<String> named, JobRequest request, JobListener listener)
      throws IOException, InterruptedException {
    if (named.stream().anyMatch(Locations::isRemote)) {
      context.services().startBoth();
      context.readClusterSettings(); // They have a say in how a server is asked.
    }
    return loadFiles(sources.find(named, listener::warning), request, listener);
  }

  /** The same, for files that have been found. */
  public List<JobStatus> loadFiles(List<Found> files, JobRequest request, JobListener listener)
      throws IOException, InterruptedException {
    try (Resources.Held<Loader> loader = loader(listener)) {
      context.services().startBoth();
      context.readClusterSettings();
      return new LocalLoads(context, sources, loader.get(), request, listener).load(files);
    }
  }

  /** Leaves to the workers what {@link #load} would load. */
  public List<Ticket> submit(List<String> named, JobRequest request, JobListener listener)
      throws IOException {
    Optional<Mapping> given = context.mappings().of(request);
    given.ifPresent(Registry::portable);
    List<String> locations = sources.locateForWorkers(named, listener::warning);
    if (request.sync() != JobRequest.Sync.NO && locations.size() > 1) {
      throw Failure.usage(
          "submit --sync takes one source, since it does not wait to see that all have loaded\nFor several, use load --sync or a schedule.");
    }
    return new IngestTopic(context.kafka())
        .submit(request.forEach(locations), JobPlanner.filesInTurnForWorkers(given, request));
  }

  /** Leaves one job to the workers, who list its source if that is a folder, and returns it. */
  public JobStatus submit(JobRequest request) {
    check(request);
    request.caution().checkForWorkers();
    publishTypesFor(request);
    return require(new IngestTopic(context.kafka()).submit(request).id());
  }

  /** The same, unchecked. No worker starts the job before {@code note} has given it its row. */
  public String submit(JobRequest request, Consumer<Ticket> note) {
    publishTypesFor(request);
    Ticket job = claim(request, note);
    Outbox.sendAndWait(context.kafka(), new Task.Plan(job, null, Bytes.EMPTY, null));
    return job.id();
  }

  /** Takes a job's place in the order, for {@code note} to give it its row. */
  public Ticket claim(JobRequest request, Consumer<Ticket> note) {
    Ticket job = new IngestTopic(context.kafka()).claim(List.of(request.measured())).get(0);
    note.accept(job);
    return job;
  }

  /** Fails if the workers would refuse a request's source or mapping. */
  public void check(JobRequest request) {
    context.stores().sources(trust).checkAllowed(request.source());
    context.mappings().of(request).ifPresent(Registry::portable);
  }

  /**
   * Waits for jobs, and for those of their folders and archives, and returns them all. Past the
   * deadline they are returned as they stand.
   */
  public List<JobStatus> await(List<String> ids, Instant deadline, JobListener listener)
      throws IOException, InterruptedException {
    Jobs jobs = new Jobs(context.database());
    List<JobStatus> ended = new ArrayList<>();
    Deque<String> left = new ArrayDeque<>(ids);
    while (!left.isEmpty()) {
      JobStatus job =
          undoing.ifFailed(
              new JobWait(context, deadline, listener).forEnd(left.remove()), listener);
      listener.ended(job, job.source(), job.took());
      ended.add(job);
      left.addAll(jobs.thatTookTheIdOf(job.id()));
      List<String> parts = new ArrayList<>(jobs.parts(job.id()));
      if (!parts.isEmpty()) {
        catchUp();
        Collections.reverse(parts);
        parts.forEach(left::push);
      }
    }
    return ended;
  }

  /** Stops a job, and returns how many jobs of its folder or archive were stopped with it. */
  public int cancel(JobStatus seen) {
    JobStates states = new JobStates(context.database());
    states.cancel(seen.ticket());
    JobStatus job = require(seen.id());
    int parts = states.cancelParts(job.ticket());
    if (parts == 0 && job.state() != JobStatus.State.CANCELLED) {
      throw Failure.conflict(
          "job " + job.id() + " is " + job.state().label() + ", so it cannot be cancelled");
    }
    return parts;
  }

  /** Returns a job, for {@link #retry} to let it through, or fails if it is not held. */
  public JobStatus requireHeld(String id) {
    JobStatus job = require(id);
    if (job.state() != JobStatus.State.HELD) {
      throw Failure.conflict("job " + job.id() + " is " + job.state().label() + ", and not held");
    }
    return job;
  }

  /** Runs a job again. That of a load runs here, to its end; any other is left to the workers. */
  public JobStatus retry(JobStatus job, JobListener listener)
      throws IOException, InterruptedException {
    Retries retries = new Retries(context, job);
    if (!job.isRetriedAsALoad()) {
      retries.byWorkers();
      return require(job.id());
    }
    try (Resources.Held<Loader> loader = loader(listener)) {
      return retries.here(loader.get(), context.stores().sources(retries.trust(trust)), listener);
    }
  }

  /** The same, but returns once the job has begun. Until then, what goes wrong is the caller's. */
  public void startRetry(JobStatus job) throws InterruptedException {
    FutureTask<JobStatus> retry =
        new FutureTask<>(
            () -> {
              try {
                return retry(job, JobListener.NONE);
              } catch (Failure e) {
                LOG.warn("job {} is not retried: {}", job.id(), e.getMessage());
                throw e;
              }
            });
    SplitWorker.threads("retry").newThread(retry).start();
    while (!retry.isDone()
        && (!job.isRetriedAsALoad() || !job.canBeRetried() || require(job.id()).canBeRetried())) {
      Thread.sleep(20);
    }
    try {
      if (retry.isDone()) {
        retry.get();
      }
    } catch (ExecutionException e) {
      throw Failure.of("the retry failed", e);
    }
  }

  /** Loads a job's rejects again, here, as a request with no source says. */
  public Replays.Result replay(String id, JobRequest request, JobListener listener)
      throws IOException, InterruptedException {
    context.services().startBoth();
    try (Resources.Held<Loader> loader = loader(listener)) {
      return new Replays(context, trust, loader.get()).run(id, request);
    }
  }

  public DryRuns dryRuns() {
    return new DryRuns(context, trust);
  }

  public Undoing undoing() {
    return undoing;
  }

  /** Finds a job, also one that has only just been submitted. */
  public JobStatus require(String id) {
    Jobs jobs = new Jobs(context.database());
    return jobs.find(id).orElseGet(() -> catchUp().require(id));
  }

  /** Gives every job that has been submitted its row, and returns where to ask about them. */
  public Jobs catchUp() {
    registrar().catchUp();
    return new Jobs(context.database());
  }

  /** "worker" or "indexer", if submitted jobs would wait for want of one. */
  public Optional<String> missingRole() {
    try {
      if (!context.kafka().hasMembers(Group.WORKERS)) {
        return Optional.of("worker");
      }
      return context.kafka().hasMembers(Group.INDEXERS) ? Optional.empty() : Optional.of("indexer");
    } catch (KafkaException unknown) {
      return Optional.empty(); // A client may be allowed to write to the topic, and nothing else.
    }
  }

  /** The indexers take up to a second, and the caller may have seen the job before end just now. */
  private void publishTypesFor(JobRequest request) {
    if (request.mapping() == null && request.mappingName().isEmpty()) {
      PublishedTypes.update(context.database(), context.control());
    }
  }

  private Resources.Held<Loader> loader(JobListener listener) throws IOException {
    BlobStore blobs = context.stores().measuredBlobs();
    // The services are owned first, so that they outlast the loader.
    context.services();
    return context.resources().hold(new Loader(context, blobs, this::catchUp, listener));
  }

  private synchronized Registrar registrar() {
    if (registrar == null) {
      context.services().startBoth();
      registrar =
          context
              .resources()
              .own(new Registrar(context.kafka(), context.database(), Requests::describe));
    }
    return registrar;
  }
}
