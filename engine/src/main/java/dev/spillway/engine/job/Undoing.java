package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.context.Resources;
import dev.spillway.indexer.consume.Fence;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LostOffsets;
import dev.spillway.indexer.undo.Manner;
import dev.spillway.indexer.undo.Undos;
import dev.spillway.ingest.convert.SplitWorker;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;

/** Undoes jobs in this process, also through an outage of the database. */
public final class Undoing {
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(500);

  private final EngineContext context;

  Undoing(EngineContext context) {
    this.context = context;
  }

  /**
   * Undoes jobs, the newest first, and returns their undos when those have ended. That of a folder
   * or archive stands for its parts. It begins only if each has its history, and one that fails
   * stops the others.
   */
  public List<JobStatus> undoAll(List<JobStatus> jobs, boolean force, JobListener listener)
      throws IOException, InterruptedException {
    List<JobStatus> ended = new ArrayList<>();
    for (String job : undos().inOrder(jobs.stream().map(JobStatus::id).toList())) {
      JobStatus undo = run(queue(job, force), listener);
      listener.ended(undo, undo.source(), undo.took());
      ended.add(undo);
      if (undo.state() != JobStatus.State.DONE) {
        break;
      }
    }
    return ended;
  }

  /** The same for one job that has no parts. */
  public JobStatus undo(JobStatus job, boolean force, JobListener listener)
      throws InterruptedException {
    return run(queue(job.id(), force), listener);
  }

  /** The same, but returns the undo at once. */
  public JobStatus start(JobStatus job, boolean force) {
    String id = queue(job.id(), force);
    SplitWorker.threads("undo")
        .newThread(new FutureTask<>(() -> run(id, JobListener.NONE)))
        .start();
    return new Jobs(context.database()).require(id);
  }

  private String queue(String job, boolean force) {
    return undos().queue(job, force ? Manner.FORCE : Manner.REFUSE);
  }

  /**
   * Runs an undo to its end, unless another process does. If this process is stopped, it is
   * cancelled.
   */
  private JobStatus run(String id, JobListener listener) throws InterruptedException {
    Jobs jobs = new Jobs(context.database());
    Ticket ticket = jobs.require(id).ticket();
    try (Resources.Held<AutoCloseable> unused =
        context.resources().hold(() -> new JobStates(context.database()).cancel(ticket))) {
      finish(id, listener);
    }
    return jobs.require(id);
  }

  /** Returns a job that has ended as it is after any undo that it has asked for. */
  public JobStatus ifFailed(JobStatus job, JobListener listener) throws InterruptedException {
    if (job.state() != JobStatus.State.FAILED && job.state() != JobStatus.State.CANCELLED) {
      return job;
    }
    ifAsked(job.id(), listener);
    return new Jobs(context.database()).require(job.id());
  }

  /** Undoes a job if it has failed or been cancelled, and has asked for that. */
  void ifAsked(String job, JobListener listener) throws InterruptedException {
    Optional<String> id = undos().queueIfDue(job);
    if (id.isPresent()) {
      finish(id.get(), listener);
      Jobs jobs = new Jobs(context.database());
      jobs.findings(id.get()).warnings().forEach(listener::warning);
      Optional.ofNullable(jobs.require(id.get()).error()).ifPresent(listener::warning);
    }
  }

  /** The same with one try, for a process that is ending. Says whether the job has asked for it. */
  boolean ofStopped(String job, JobListener listener) {
    Optional<String> id = undos().queueIfDue(job);
    if (id.isPresent()) {
      listener.undoingStopped(job);
      undos().run(id.get());
    }
    return id.isPresent();
  }

  private void finish(String id, JobListener listener) throws InterruptedException {
    Outages outages = new Outages(listener::warning, Metrics.NONE);
    Loop signsOfLife = Fence.start(context.database(), context.metrics(), outages);
    try {
      while (!tryOnce(id, outages)) {
        Thread.sleep(BETWEEN_TRIES.toMillis());
      }
    } finally {
      signsOfLife.stop();
    }
  }

  private boolean tryOnce(String id, Outages outages) {
    try {
      undos().run(id);
      return true;
    } catch (Failure e) {
      if (e.blame() != Failure.Blame.AWAY || context.resources().isClosing()) {
        throw e;
      }
      outages.away(Outages.Service.POSTGRESQL, e.getMessage());
      return false;
    }
  }

  private Undos undos() {
    return new Undos(
        context.database(), () -> new LostOffsets(context.kafka(), context.database()).claimNext());
  }
}
