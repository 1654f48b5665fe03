package dev.spillway.engine.job;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.FeedVersion;
import dev.spillway.common.topic.Group;
import dev.spillway.common.value.Bytes;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.TableLocks;
import dev.spillway.indexer.feed.FeedGate;
import dev.spillway.ingest.job.Job;
import java.time.Duration;

/** Takes a job of this process through its feed's gate. */
final class FeedEntry {
  private static final Duration BETWEEN_TRIES = Duration.ofMillis(100);

  private final EngineContext context;
  private final Runnable registering;
  private final JobListener listener;
  private String told = "";

  FeedEntry(EngineContext context, Runnable registering, JobListener listener) {
    this.context = context;
    this.registering = registering;
    this.listener = listener;
  }

  /** Asks once. A job of no feed is always admitted. */
  FeedGate.Verdict ask(Job job) throws InterruptedException {
    FeedVersion feed = job.ref().rules().feed();
    if (feed == null) {
      return FeedGate.Verdict.ADMITTED;
    }
    Database database = context.database();
    Bytes change = job.started().feedChange();
    boolean served =
        change.length() > 0 && database.hasIndexer() && context.kafka().hasMembers(Group.WORKERS);
    if (served) {
      registering.run();
    }
    try {
      FeedGate.Answer answer =
          new FeedGate(database).enter(job.ref().ticket(), feed, change, served);
      if (answer.verdict() == FeedGate.Verdict.WAITING) {
        tell(
            answer.ahead().isEmpty()
                ? told
                : "This changes the feed "
                    + feed.name()
                    + ", so it waits for job "
                    + answer.ahead()
                    + ".");
        Thread.sleep(BETWEEN_TRIES.toMillis());
      }
      return answer.verdict();
    } catch (TableLocks.Held held) {
      tell(Failure.reason(held));
      held.awaitEnd(database, Duration.ofSeconds(30));
    } catch (RuntimeException e) {
      if (!SqlErrors.passes(e)) {
        throw e;
      }
      tell(
          SqlErrors.meaning(e) == SqlErrors.Meaning.OUTAGE
              ? "Waiting for PostgreSQL: " + SqlErrors.message(e)
              : told);
      Thread.sleep(5 * BETWEEN_TRIES.toMillis());
    }
    return FeedGate.Verdict.WAITING;
  }

  private void tell(String text) {
    if (!text.equals(told)) {
      told = text;
      listener.warning(text);
    }
  }
}
