package dev.spillway.indexer.upkeep;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;

/** What a user can do to a job. */
public final class JobActions {
  private final Kafka kafka;
  private final Database database;
  private final Jobs jobs;

  public JobActions(Kafka kafka, Database database) {
    this.kafka = kafka;
    this.database = database;
    this.jobs = new Jobs(database);
  }

  /** Stops a job, and returns how many jobs of its folder or archive were stopped with it. */
  public int cancel(JobStatus seen) {
    JobStates states = new JobStates(database);
    states.cancel(seen.ticket());
    JobStatus job = jobs.require(seen.id());
    int parts = states.cancelParts(job.ticket());
    if (parts == 0 && job.state() != JobStatus.State.CANCELLED) {
      throw Failure.conflict(
          "job " + job.id() + " is " + job.state().label() + ", so it cannot be cancelled");
    }
    return parts;
  }

  /**
   * Has the workers run a job again. Returns false for that of a load, which the caller must run.
   */
  public boolean retryByWorkers(JobStatus job) {
    if (!job.canBeRetried()) {
      throw Failure.conflict(
          "job "
              + job.id()
              + " is "
              + job.state().label()
              + "; only a failed or cancelled one can be retried");
    } else if (jobs.stored(job.id()).pruned()) {
      throw Failure.conflict(
          "job "
              + job.id()
              + " ended longer ago than jobs.keep_days\nLoad or submit its source again.");
    } else if (job.byLoad()) {
      return false;
    }
    try (Resender resender = new Resender(kafka, database, Metrics.NONE)) {
      if (!resender.startAnew(job)) {
        throw Failure.conflict("someone else has just retried job " + job.id());
      }
    }
    return true;
  }
}
