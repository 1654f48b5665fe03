package dev.spillway.indexer.write;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobListed;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobPlanned;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.monitor.Metric;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.indexer.callback.Callbacks;
import dev.spillway.indexer.category.Touches;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.database.TableLocks;
import dev.spillway.indexer.database.Transactions;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStates;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.JobTurns;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.RunningJob;
import dev.spillway.indexer.stamp.FieldSets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/**
 * Stores messages from the rows topic. Storing one twice, or in two processes at once, is harmless.
 */
public final class MessageStore {
  /** The database cannot be reached. Nothing is lost: the same messages can be offered again. */
  public static final class Outage extends Exception {
    Outage(Throwable cause) {
      super(SqlErrors.message(cause), cause);
    }
  }

  private static final Logger LOG = LoggerFactory.getLogger(MessageStore.class);

  /** After a job this large, the planner's statistics are out of date. */
  private static final long WORTH_ANALYZING = 10_000;

  private static final int MOST_ATTEMPTS = 200;

  /** Each takes a subtransaction, and beyond 64 of those all sessions of the server slow down. */
  private static final int MOST_TOGETHER = 32;

  /**
   * For so long a job may hold up its partition while someone else has a table that it must alter.
   */
  private static final Duration WAIT_FOR_TABLES = Duration.ofSeconds(2);

  private final Jdbi jdbi;
  private final Jobs jobs;

  private final JobStates states;
  private final Metrics metrics;
  private final Callbacks callbacks;
  private final boolean dryRun;
  private final FieldSets fieldSets = new FieldSets();
  private final JobTurns turns;

  public MessageStore(Database database, Metrics metrics) {
    this.jdbi = database.jdbi();
    this.jobs = new Jobs(database);
    this.states = new JobStates(database);
    this.turns = new JobTurns(database);
    this.metrics = metrics;
    this.dryRun = database.isForDryRun();
    this.callbacks = dryRun ? Callbacks.installed().onlyBefore() : Callbacks.installed();
  }

  /** Stores messages, each job's all or not at all. What can never be stored fails its own job. */
  public void store(List<JobMessage> messages) throws Outage {
    Map<JobRef, List<JobMessage>> byJob =
        messages.stream()
            .collect(
                Collectors.groupingBy(JobMessage::job, LinkedHashMap::new, Collectors.toList()));
    if (callbacks.areNone()) {
      SmallJobs.alike(byJob.values()).forEach(alike -> byJob.keySet().removeAll(storeAsOne(alike)));
    }
    // In the order of their arrival, so that each finds what the one before has stored.
    List<List<JobMessage>> small = new ArrayList<>();
    for (List<JobMessage> ofJob : byJob.values()) {
      if (!isAWholeSmallJob(ofJob)) {
        storeSmall(small);
        storeAlone(ofJob);
      } else if (small.add(ofJob) && small.size() == MOST_TOGETHER) {
        storeSmall(small);
      }
    }
    storeSmall(small);
  }

  /** Stores some whole jobs, and empties their list. */
  private void storeSmall(List<List<JobMessage>> small) throws Outage {
    if (!small.isEmpty()
        && !(Slices.fitOneTransaction(small.stream().flatMap(List::stream))
            && storeTogether(small))) {
      for (List<JobMessage> ofJob : small) {
        storeAlone(ofJob);
      }
    }
    small.clear();
  }

  private void storeAlone(List<JobMessage> ofJob) throws Outage {
    JobRef job = ofJob.get(0).job();
    MDC.put("job", job.id());
    try {
      if (ofJob.get(0) instanceof JobFailed || ofJob.get(0) instanceof JobListed) {
        ofJob.forEach(this::endUnplanned);
      } else {
        for (List<JobMessage> slice : Slices.of(ofJob)) {
          storeOrFail(job, slice);
        }
      }
    } catch (JdbiException e) {
      if (SqlErrors.meaning(e) != SqlErrors.Meaning.REFUSED_ROW) {
        throw new Outage(e);
      }
      LOG.error(
          "passed over messages of a job that the database cannot even name: {}",
          SqlErrors.message(e));
    } finally {
      MDC.remove("job");
    }
  }

  private static boolean isAWholeSmallJob(List<JobMessage> messages) {
    return messages.get(0) instanceof JobStarted started
        && started.job().partitions() == 1
        && messages.get(messages.size() - 1) instanceof JobPlanned;
  }

  /** Returns the jobs that it has stored. Whatever goes wrong is dealt with in the other ways. */
  private Set<JobRef> storeAsOne(List<SmallJobs.Whole> alike) {
    if (!Slices.fitOneTransaction(alike.stream().map(SmallJobs.Whole::batch))) {
      return Set.of();
    }
    try (Handle handle = jdbi.open()) {
      fieldSets.register(handle, new Needs(List.of(alike.get(0).started())).upserts());
      Map<JobRef, Counts> stored =
          inTransaction(
              handle,
              () -> {
                handle.execute("set local lock_timeout = 200");
                return SmallJobs.store(handle, alike, fieldSets);
              });
      stored.forEach(
          (job, counts) -> {
            measure(counts);
            ended(
                job.id(),
                JobStatus.State.DONE,
                job.source() + ", " + Phrases.count(counts.total(), "record"));
          });
      return stored.keySet();
    } catch (RuntimeException e) {
      LOG.debug("storing small jobs apart after {}", SqlErrors.message(e));
      return Set.of();
    }
  }

  /**
   * Stores jobs in one transaction, since a commit costs more than a small job. Whatever goes wrong
   * undoes it, and is dealt with when they are stored one by one. It does not wait for locks, as
   * two such transactions would often deadlock.
   */
  private boolean storeTogether(List<List<JobMessage>> small) {
    try (Handle handle = jdbi.open()) {
      fieldSets.register(
          handle, new Needs(small.stream().flatMap(List::stream).toList()).upserts());
      commit(
          handle,
          () -> {
            handle.execute("set local lock_timeout = 50");
            List<JobTransaction> stored = new ArrayList<>();
            for (List<JobMessage> messages : small) {
              Optional<RunningJob> running = RunningJob.open(handle, messages.get(0).job());
              if (running.isPresent()) {
                stored.add(transaction(handle, running.get()).store(messages, true));
              }
            }
            return stored;
          });
      return true;
    } catch (RuntimeException e) {
      LOG.debug("storing small jobs one by one after {}", SqlErrors.message(e));
      return false;
    }
  }

  private void endUnplanned(JobMessage message) {
    if (message instanceof JobFailed failed) {
      fail(failed);
    } else if (message instanceof JobListed listed && states.listed(listed)) {
      ended(
          listed.job().id(),
          JobStatus.State.DONE,
          listed.job().source() + ", in " + Phrases.count(listed.parts().size(), "job"));
    }
  }

  private void fail(JobFailed failed) {
    if (states.fail(failed)) {
      ended(failed.job().id(), JobStatus.State.FAILED, failed.why());
    }
  }

  private void ended(String job, JobStatus.State state, String how) {
    if (dryRun) {
      return;
    }
    MDC.put("job", job);
    LOG.atLevel(state == JobStatus.State.DONE ? Level.INFO : Level.WARN)
        .log("{}: {}", state.label(), how);
    MDC.remove("job");
    metrics.record(Metric.JOBS, state.label(), 1);
  }

  private void storeOrFail(JobRef job, List<JobMessage> all) throws Outage {
    List<JobMessage> messages = all;
    boolean prepare = false;
    for (int attempt = 1; ; attempt++) {
      try (Handle handle = jdbi.open()) {
        attempt(handle, job, messages, prepare, attempt == 1);
        return;
      } catch (RunningJob.HasEnded late) {
        return;
      } catch (StaleConfirmations stale) {
        messages = messages.stream().map(stale::cut).toList();
      } catch (TableLocks.Held held) {
        if (dryRun) {
          throw Failure.conflict(Failure.reason(held));
        }
        if (!held.awaitEnd(jdbi, WAIT_FOR_TABLES) && turns.holdBack(job.ticket(), held)) {
          LOG.warn("{}", held.getMessage());
        }
        attempt = 1;
      } catch (RuntimeException e) {
        SqlErrors.Meaning meaning = SqlErrors.meaning(e);

        boolean categoriesChanged =
            e instanceof Needs.CategoryTooNarrow || SqlErrors.isNoSuchTable(e);
        prepare |= categoriesChanged;
        if (meaning == SqlErrors.Meaning.OUTAGE) {
          fieldSets.forget();
          throw new Outage(e);
        } else if (dryRun && SqlErrors.isDeadlock(e)) {
          // It keeps its earlier locks, so trying again would end the same way.
          throw Failure.conflict("Another job is writing to the same nodes.");
        } else if (attempt == MOST_ATTEMPTS
            || !(categoriesChanged || meaning == SqlErrors.Meaning.CONFLICT)) {
          LOG.debug("the job cannot be stored", e);
          fail(
              new JobFailed(
                  job,
                  e instanceof Failure
                      ? Failure.reason(e)
                      : "cannot store the records: " + SqlErrors.message(e),
                  true));
          return;
        }
        LOG.debug("trying again after {}", SqlErrors.message(e));
      }
    }
  }

  private void attempt(
      Handle handle, JobRef job, List<JobMessage> messages, boolean prepare, boolean first) {
    Optional<RunningJob> running = RunningJob.open(handle, job);
    if (running.isEmpty()) {
      return;
    }
    Needs needs = new Needs(messages);
    fieldSets.register(handle, needs.upserts());
    if (prepare && !running.get().waitsForTables()) {
      needs.prepare(handle);
    }
    commit(handle, () -> List.of(transaction(handle, running.get()).store(messages, first)));
  }

  private JobTransaction transaction(Handle handle, RunningJob job) {
    return new JobTransaction(new Writing(handle, job, callbacks, fieldSets));
  }

  private <T> T inTransaction(Handle handle, Supplier<T> writes) {
    long begun = System.nanoTime();
    long[] written = {0};
    T result =
        handle.inTransaction(
            inside -> {
              Transactions.useIndexes(handle);
              handle.execute(Touches.own(callbacks.areNone()));
              T done = writes.get();
              written[0] = System.nanoTime();
              return done;
            });
    metrics.record(Metric.BATCH, System.nanoTime() - begun);
    metrics.record(Metric.COMMIT, System.nanoTime() - written[0]);
    return result;
  }

  private void measure(Counts counts) {
    Arrays.stream(Counts.Outcome.values())
        .forEach(outcome -> metrics.record(Metric.RECORDS, outcome.label(), counts.get(outcome)));
  }

  /** Runs some writes as one transaction, and then tells what they did. */
  private void commit(Handle handle, Supplier<List<JobTransaction>> writes) {
    for (JobTransaction transaction : inTransaction(handle, writes)) {
      measure(transaction.counts());
      JobStatus status = transaction.ended().orElse(null);
      if (status != null) {
        ended(
            status.id(),
            status.state(),
            requireNonNullElse(
                status.error(),
                status.source() + ", " + Phrases.count(status.records(), "record")));
        if (status.records() >= WORTH_ANALYZING && !dryRun) {
          Statistics.refresh(
              handle, status.records(), jobs.findings(status.id()).counts(Findings.CATEGORY));
        }
      }
    }
  }
}
