package dev.spillway.indexer.upkeep;

import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Loop;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Pruning;
import dev.spillway.indexer.job.Registrar;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the topics and the table of jobs in step. Each round compares the two as they are, so none
 * depends on an earlier one having ended, and two janitors at once do no harm.
 */
public final class Janitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);
  private static final Duration BETWEEN_PRUNINGS = Duration.ofMinutes(1);

  /** A folder's files may have to take turns, and each would otherwise wait for a round. */
  private static final Duration BETWEEN_TURNS = Duration.ofMillis(25);

  private static final int TURNS_A_ROUND = 40;
  private static final int TURNS_BETWEEN_FEEDS = 10;

  private final Kafka kafka;
  private final Clock clock;
  private final JobTurns turns;
  private final Database database;
  private final Jobs jobs;
  private final ControlTopic control;
  private final Registrar registrar;
  private final Resender resender;
  private final FeedLine feedLine;
  private final Pruning pruning;
  private final Metrics metrics;
  private final Loop loop;
  private Instant nextPruning = Instant.MIN;
  private String complaint = "";
  private long steps;
  private boolean anyInLine;
  private boolean anyAtFeeds;

  /** Starts a janitor that works while {@code onDuty} holds. */
  public Janitor(
      Settings settings,
      Kafka kafka,
      Database database,
      Registrar.Arrivals arrivals,
      Metrics metrics,
      Clock clock,
      BooleanSupplier onDuty) {
    this.kafka = kafka;
    this.clock = clock;
    this.turns = new JobTurns(database);
    this.database = database;
    this.jobs = new Jobs(database);
    this.control = new ControlTopic(kafka);
    this.registrar = new Registrar(kafka, database, arrivals);
    this.resender = new Resender(kafka, database, metrics);
    this.feedLine = new FeedLine(database, control, registrar, resender, metrics);
    this.pruning = new Pruning(database, kafka, () -> settings.get(KnownSettings.JOBS_KEEP_DAYS));
    this.metrics = metrics;
    this.loop = new Loop("janitor", BETWEEN_TURNS, () -> step(onDuty), this::closeReaders).start();
  }

  public void checkHealth() {
    loop.checkHealth();
  }

  @Override
  public void close() {
    loop.close();
  }

  private void step(BooleanSupplier onDuty) {
    if (!onDuty.getAsBoolean()) {
      metrics.record(Metric.UNFINISHED_JOBS, 0);
      return;
    }
    try {
      if (++steps % TURNS_A_ROUND == 0) {
        round();
        complaint = "";
      } else if (anyInLine) {
        startNextInLine();
      }
      if (anyAtFeeds || steps % TURNS_BETWEEN_FEEDS == 0) {
        anyAtFeeds = feedLine.advance();
      }
    } catch (JdbiException e) {
      anyInLine = false;
      anyAtFeeds = false;
      // Rows can still be stored, so this is no reason to end the process.
      if (!SqlErrors.passes(e) && !complaint.equals(SqlErrors.message(e))) {
        complaint = SqlErrors.message(e);
        LOG.error("cannot look after the jobs: {}", complaint);
      }
    }
  }

  private void round() {
    // In this order, every job that is listed has its row.
    Set<String> listed = control.catchUp().all(ControlTopic.Shelf.PLAN).keySet();
    registrar.catchUp();
    new JobStates(database).endHopeless();
    listed.stream()
        .filter(key -> !goesOn(key))
        .forEach(key -> control.remove(ControlTopic.Shelf.PLAN, key));
    PublishedTypes.update(database, control);
    new ClusterSettings(database).publish(control);
    resender.step();
    anyInLine = turns.areAnyInLine();
    metrics.record(Metric.UNFINISHED_JOBS, jobs.countUnfinished());
    if (clock.instant().isAfter(nextPruning)) {
      pruning.run();
      nextPruning = clock.instant().plus(BETWEEN_PRUNINGS);
    }
  }

  /** If this process dies before a job has its task, the resender finds it. */
  private void startNextInLine() {
    List<String> next = turns.nextInLine();
    if (!next.isEmpty()) {
      PublishedTypes.update(
          database, control); // Their planners must know what the job before has stored.
      Outbox outbox = new Outbox(kafka);
      next.forEach(
          id -> outbox.send(new Task.Plan(jobs.require(id).ticket(), null, Bytes.EMPTY, null)));
      outbox.flush();
    }
  }

  private boolean goesOn(String key) {
    return Ticket.ofKey(key, Instant.EPOCH)
        .flatMap(ticket -> jobs.find(ticket.id()))
        .filter(job -> !job.state().hasEnded() && job.ticket().key().equals(key))
        .isPresent();
  }

  private void closeReaders() {
    try (control;
        registrar) {
      resender.close();
    }
  }
}
