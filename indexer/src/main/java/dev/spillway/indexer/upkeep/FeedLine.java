package dev.spillway.indexer.upkeep;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.wire.UnreadableMessage;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.TableLocks;
import dev.spillway.indexer.feed.FeedGate;
import dev.spillway.indexer.job.FeedTurns;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Registrar;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes the workers' jobs that wait for their feeds through the gate, in their order. */
final class FeedLine {
  private static final Logger LOG = LoggerFactory.getLogger(FeedLine.class);

  private final Database database;
  private final Jobs jobs;
  private final ControlTopic control;
  private final Registrar registrar;
  private final Resender resender;
  private final Metrics metrics;

  FeedLine(
      Database database,
      ControlTopic control,
      Registrar registrar,
      Resender resender,
      Metrics metrics) {
    this.database = database;
    this.jobs = new Jobs(database);
    this.control = control;
    this.registrar = registrar;
    this.resender = resender;
    this.metrics = metrics;
  }

  /**
   * Says whether any job was waiting. If this process dies before one has its task, the resender
   * finds it.
   */
  boolean advance() {
    List<FeedTurns.Waiting> waiting = database.jdbi().withHandle(FeedTurns::waiting);
    if (!waiting.isEmpty()) {
      registrar.catchUp();
    }
    Set<String> blocked = new HashSet<>();
    for (FeedTurns.Waiting job : waiting) {
      if (!blocked.contains(job.version().name()) && !letsOthersOn(job)) {
        blocked.add(job.version().name());
      }
    }
    return !waiting.isEmpty();
  }

  private boolean letsOthersOn(FeedTurns.Waiting waiting) {
    JobStatus job = jobs.require(waiting.job());
    try {
      FeedGate.Verdict verdict =
          new FeedGate(database)
              .enter(job.ticket(), waiting.version(), waiting.change(), true)
              .verdict();
      if (verdict == FeedGate.Verdict.WAITING) {
        return false;
      }
      PublishedTypes.updateFeeds(database, control);
      if (verdict == FeedGate.Verdict.ADMITTED) {
        resender.goOn(job.id());
      } else if (verdict == FeedGate.Verdict.OUTDATED) {
        resender.startAnew(job);
      }
    } catch (TableLocks.Held held) {
      if (new JobTurns(database).holdBack(job.ticket(), held)) {
        LOG.warn("{}", held.getMessage());
      }
      return false;
    } catch (Failure | UnreadableMessage refused) {
      if (refused instanceof Failure failure && failure.blame() != Failure.Blame.INPUT) {
        throw refused;
      }
      if (new JobStates(database)
          .fail(
              new JobFailed(
                  JobRef.unplanned(job.ticket(), job.source()), Failure.reason(refused), true))) {
        LOG.warn("job {} has failed: {}", job.id(), Failure.reason(refused));
        metrics.record(Metric.JOBS, JobStatus.State.FAILED.label(), 1);
      }
    }
    return true;
  }
}
