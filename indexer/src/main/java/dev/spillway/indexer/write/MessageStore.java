package dev.spillway.indexer.write;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobMessage;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.row.RecordKind;
import dev.spillway.indexer.category.CategoryChange;
import dev.spillway.indexer.category.RegionMap;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.database.Sql;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.RunningJob;
import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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

  private final Jdbi jdbi;
  private final Jobs jobs;

  public MessageStore(Database database) {
    this.jdbi = database.jdbi();
    this.jobs = new Jobs(database);
  }

  /** Stores messages, one transaction for each job. What can never be stored fails its own job. */
  public void store(List<JobMessage> messages) throws Outage {
    Map<String, List<JobMessage>> byJob =
        messages.stream()
            .collect(
                Collectors.groupingBy(
                    message -> message.job().id(), LinkedHashMap::new, Collectors.toList()));
    for (List<JobMessage> ofJob : byJob.values()) {
      try {
        storeOrFail(ofJob.get(0).job(), ofJob);
      } catch (JdbiException e) {
        throw new Outage(e);
      }
    }
  }

  private void storeOrFail(JobRef job, List<JobMessage> messages) throws Outage {
    boolean prepare = false;
    for (int attempt = 1; ; attempt++) {
      try (Handle handle = jdbi.open()) {
        attempt(new Sql(handle), job, messages, prepare);
        return;
      } catch (RunningJob.HasEnded late) {
        return;
      } catch (SQLException | RuntimeException e) {
        SqlErrors.Meaning meaning = SqlErrors.meaning(e);
        prepare |= e instanceof JobTransaction.CategoryTooNarrow;
        if (meaning == SqlErrors.Meaning.OUTAGE) {
          throw new Outage(e);
        } else if (attempt == MOST_ATTEMPTS
            || !(e instanceof JobTransaction.CategoryTooNarrow
                || meaning == SqlErrors.Meaning.CONFLICT)) {
          LOG.error("job {} cannot be stored", job.id(), e);
          jobs.fail(
              job,
              e instanceof Failure
                  ? Failure.reason(e)
                  : "cannot store the records: " + SqlErrors.message(e));
          return;
        }
        LOG.debug("job {}: trying again after {}", job.id(), e.toString());
      }
    }
  }

  private void attempt(Sql sql, JobRef job, List<JobMessage> messages, boolean prepare)
      throws SQLException {
    Optional<RunningJob> running = RunningJob.open(sql.handle(), job);
    if (running.isEmpty()) {
      return;
    }
    for (RecordKind kind : prepare ? JobTransaction.kindsOf(messages) : List.<RecordKind>of()) {
      sql.handle()
          .useTransaction(handle -> CategoryChange.toHold(sql, kind.category(), kind.attributes()));
    }
    OptionalLong ended =
        sql.handle()
            .inTransaction(handle -> new JobTransaction(sql, running.get()).store(messages));
    if (ended.orElse(0) >= WORTH_ANALYZING) {
      analyze(sql, job);
    }
  }

  private void analyze(Sql sql, JobRef job) throws SQLException {
    Set<String> tables = new TreeSet<>();
    for (String name : jobs.findings(job.id()).counts(Findings.CATEGORY).keySet()) {
      new RegionMap(sql.handle())
          .find(name)
          .ifPresent(
              category -> {
                tables.add(category.table());
                category.regions().forEach(region -> tables.add(region.table()));
              });
    }
    sql.run(
        "analyze (skip_locked) spillway.node"
            + tables.stream()
                .map(table -> ", " + Identifiers.categoryTable(table))
                .collect(joining()));
  }
}
