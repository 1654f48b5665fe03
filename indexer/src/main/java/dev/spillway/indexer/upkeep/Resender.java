package dev.spillway.indexer.upkeep;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.StoredJob;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Sends a job again if some of its messages are lost. No time-out decides that: a job has stalled
 * if no task of it is open, and it has still not ended once all rows that were then on their way
 * are stored.
 */
public final class Resender implements AutoCloseable {
  /** Says why a job whose rows never arrive has failed. */
  public static final String ROWS_VANISH =
      "the job's rows are taken from the rows topic and do not reach this database\nGive each database a topics.prefix of its own, and retry the job.";

  /** So often a job is sent again with no progress, before it fails. */
  public static final int MOST_RESENDS = 4;

  private static final Logger LOG = LoggerFactory.getLogger(Resender.class);

  /** Only spares the reading of the journals while all goes well. */
  private static final Duration SILENCE = Duration.ofSeconds(6);

  private final Kafka kafka;
  private final Jobs jobs;
  private final JobStates states;
  private final JobTurns turns;
  private final Metrics metrics;
  private final TopicReader journals;
  private Set<String> idle = Set.of();
  private Map<Integer, Long> rowsThen = Map.of();
  private Instant nextSearch = Instant.MIN;

  public Resender(Kafka kafka, Database database, Metrics metrics) {
    this.kafka = kafka;
    this.jobs = new Jobs(database);
    this.states = new JobStates(database);
    this.turns = new JobTurns(database);
    this.metrics = metrics;
    this.journals = new TopicReader(kafka, Topic.SPLITS);
  }

  /** Starts a job anew and leaves it for the workers, unless it has changed since it was seen. */
  public boolean startAnew(JobStatus job) {
    Optional<Ticket> anew = states.startAnew(job);
    anew.ifPresent(ticket -> send(new Task.Plan(ticket, null, jobs.stored(job.id()).plan(), null)));
    return anew.isPresent();
  }

  /** Has the workers send what a job that has been waiting still lacks. */
  void goOn(String id) {
    Ticket ticket = jobs.require(id).ticket();
    send(new Task.Plan(ticket, null, jobs.stored(id).plan(), jobs.storedSplits(ticket)));
  }

  /** Takes the next step of the search for stalled jobs. */
  void step() {
    turns.whoseTurnHasCome().forEach(this::goOn);
    if (idle.isEmpty() && Instant.now().isAfter(nextSearch)) {
      Set<String> found = withoutTasks();
      rowsThen = found.isEmpty() ? Map.of() : kafka.ends(Topic.ROWS);
      idle = found;
      nextSearch = Instant.now().plus(SILENCE);
    }
    if (!idle.isEmpty()
        && kafka.starts(Topic.ROWS).entrySet().stream()
            .allMatch(
                start ->
                    start.getValue() >= rowsThen.getOrDefault(start.getKey(), 0L)
                        || isEmpty(start))) {
      jobs.silentFor(SILENCE).stream()
          .filter(job -> idle.contains(job.ticket().key()))
          .forEach(this::resend);
      idle = Set.of();
    }
  }

  @Override
  public void close() {
    journals.close();
  }

  /** A partition whose end the brokers have lost may never get back to where it was. */
  private boolean isEmpty(Map.Entry<Integer, Long> start) {
    return start.getValue().equals(kafka.ends(Topic.ROWS).get(start.getKey()));
  }

  private Set<String> withoutTasks() {
    List<JobStatus> silent = jobs.silentFor(SILENCE);
    if (silent.isEmpty()) {
      return Set.of();
    }
    long dispatched = kafka.dispatched();
    String topicId = kafka.topic(Topic.INGEST).id();
    Set<String> found =
        silent.stream()
            .filter(
                job ->
                    job.state() == JobStatus.State.RUNNING
                        || job.ticket().offset() < dispatched
                        || !job.ticket().topicId().equals(topicId))
            .map(job -> job.ticket().key())
            .collect(Collectors.toCollection(HashSet::new));
    for (int partition = 0;
        partition < kafka.topic(Topic.SPLITS).partitions() && !found.isEmpty();
        partition++) {
      jobsWithOpenTasks(partition).forEach(found::remove);
    }
    return found;
  }

  private Collection<String> jobsWithOpenTasks(int partition) {
    Map<String, String> open = new HashMap<>();
    journals.read(
        partition,
        0,
        record -> {
          try {
            TaskMessage message = TaskFormat.read(record.value());
            if (message instanceof Task task) {
              open.put(task.key(), task.ticket().key());
            } else if (message instanceof TaskMessage.Done) {
              open.remove(message.key());
            }
          } catch (UnreadableMessage e) {
            // It is no task to a worker either.
          }
          return true;
        });
    return open.values();
  }

  private void resend(JobStatus job) {
    MDC.put("job", job.id());
    try {
      StoredJob stored = jobs.stored(job.id());
      if (states.resending(job.ticket()) > MOST_RESENDS) {
        LOG.warn("failed: {}", ROWS_VANISH);
        states.fail(new JobFailed(JobRef.unplanned(job.ticket(), job.source()), ROWS_VANISH, true));
        return;
      }
      LOG.warn("some of the job's messages are lost; what is missing is sent again");
      metrics.record(Metric.RESENDS, 1);
      if (stored.announced()) {
        send(new Task.Plan(job.ticket(), null, stored.plan(), jobs.storedSplits(job.ticket())));
      } else if (job.state() == JobStatus.State.QUEUED) {
        send(new Task.Plan(job.ticket(), null, stored.plan(), null));
      } else {
        startAnew(job); // Rows have arrived by a plan that has not.
      }
    } catch (Failure refused) {
      states.fail(
          new JobFailed(JobRef.unplanned(job.ticket(), job.source()), refused.getMessage(), true));
    } finally {
      MDC.remove("job");
    }
  }

  private void send(Task task) {
    Outbox.sendAndWait(kafka, task);
  }
}
