package dev.spillway.cli.wiring;

import dev.spillway.cli.output.Terminal;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.row.RecordKind;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.LoadLease;
import dev.spillway.ingest.job.Job;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.source.AllowList;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Runs jobs from end to end in this process, each in a place that it has claimed in the order. */
public final class Loader implements AutoCloseable {
  /** Makes the job of an attempt; a {@link Failure} of the input fails that attempt. */
  @FunctionalInterface
  public interface Planned {
    Job job(Ticket ticket, int partitions);
  }

  private final Terminal terminal;
  private final Kafka kafka;
  private final Database database;
  private final Jobs jobs;
  private final JobStates states;
  private final JobDriver driver;
  private volatile @Nullable Ticket running;

  public Loader(Invocation invocation, BlobStore blobs) throws IOException, InterruptedException {
    this.terminal = invocation.terminal();
    this.database = invocation.services().database();
    this.kafka = invocation.services().kafka();
    this.jobs = new Jobs(database);
    this.states = new JobStates(database);
    this.driver = new JobDriver(invocation, blobs);
  }

  /**
   * Takes a place in the order of jobs, and returns when the job has ended.
   *
   * @param request what a retry would need; empty if the job cannot be retried
   */
  public JobStatus load(String location, String request, Planned planned)
      throws InterruptedException {
    Ticket ticket = new IngestTopic(kafka).claim(location);
    try (LoadLease lease = new LoadLease(database, ticket)) {
      lease.take();
      lease.queue(AllowList.shown(location), request);
      if (!request.isEmpty()) {
        states.cancelAbandoned(AllowList.shown(location));
      }
      return run(ticket, lease, planned);
    }
  }

  /** Runs an attempt whose row is there, from its marks, and returns when it has ended. */
  public JobStatus run(Ticket ticket, LoadLease lease, Planned planned)
      throws InterruptedException {
    Job job;
    try {
      job = planned.job(ticket, kafka.topic(Topic.ROWS).partitions());
    } catch (Failure e) {
      states.fail(new JobFailed(JobRef.unplanned(ticket, ""), e.getMessage(), true));
      return jobs.require(ticket.id());
    }
    if (job.started().inferred()) {
      job.started().kinds().forEach(kind -> warnIfUnlike(kind, job.ref().source()));
    }
    running = ticket;
    JobStatus ended = driver.drive(job, lease);
    running = null;
    return ended;
  }

  /** A job that is stopped in the middle keeps its marks. */
  @Override
  public void close() {
    Ticket unfinished = running;
    driver.close();
    if (unfinished != null) {
      try {
        if (!states.cancel(unfinished)) {
          return;
        }
      } catch (RuntimeException away) {
        // It then shows as abandoned, and can go on all the same.
      }
      terminal.tell(
          "Stopped before the end; what is stored stays. To go on from there:\n  "
              + Terminal.command("jobs retry " + unfinished.id()));
    }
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
