package dev.spillway.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobList;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.LocalPlans;
import dev.spillway.cli.wiring.Services;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.monitor.Outages;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.SqlErrors;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.indexer.upkeep.JobActions;
import dev.spillway.ingest.request.Requests;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway jobs}. */
@Command(
    name = "jobs",
    description = "Follow and mend jobs.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class JobsCommand implements Callable<Integer> {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(100);

  /** A load that is alive takes its lease again within this time of an outage. */
  private static final Duration ABSENCE = Duration.ofSeconds(8);

  private static final String ID = "An id that submit, load or jobs list printed.";
  private static final String JSON = "Print one JSON object for each job.";

  private final Invocation invocation;

  @Option(names = "--json", scope = CommandLine.ScopeType.INHERIT, description = JSON)
  boolean json;

  public JobsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    list(null, null);
    return ExitStatus.OK;
  }

  @Command(description = "List jobs, the oldest first: the last 50 or, with --json, all.")
  void list(
      @Option(
              names = "--state",
              paramLabel = "STATE",
              split = ",",
              description = "Only queued, running, done, failed or cancelled ones.")
          @Nullable Set<JobStatus.State> states,
      @Option(names = "--limit", paramLabel = "N", description = "The last N.")
          @Nullable Long limit)
      throws IOException, InterruptedException {
    long most = requireNonNullElse(limit, json ? Long.MAX_VALUE : 50);
    if (most < 1) {
      throw Failure.usage("--limit must be 1 or more");
    }
    List<JobStatus> found =
        jobs().newest(requireNonNullElse(states, EnumSet.allOf(JobStatus.State.class)), most);
    new JobList(invocation.terminal()).print(found, json);
    if (limit == null && found.size() == most) {
      invocation.terminal().warn("These are the last " + most + "; --limit shows more.");
    }
  }

  @Command(description = "Show a job: its state, counts, warnings, first rejects and error.")
  void show(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    report(jobs().require(id));
  }

  @Command(
      name = "wait",
      description =
          "Wait for jobs to end, with those of a folder or archive, and exit as load would.")
  int await(
      @Parameters(paramLabel = "ID", arity = "1..*", description = ID) List<String> ids,
      @Option(
              names = "--timeout",
              paramLabel = "SECONDS",
              description = "Give up after this time, with status 1.")
          @Nullable Integer timeout)
      throws IOException, InterruptedException {
    Jobs jobs = jobs();
    Instant deadline = timeout == null ? Instant.MAX : Instant.now().plusSeconds(timeout);
    if (ids.stream().map(jobs::require).toList().stream()
        .anyMatch(job -> !job.state().hasEnded() && !job.byLoad())) {
      warnIfIdle(invocation.services().kafka(), invocation.terminal());
    }
    List<JobStatus> ended = new ArrayList<>();
    Deque<String> left = new ArrayDeque<>(ids);
    while (!left.isEmpty()) {
      String id = left.remove();
      ended.add(report(follow(jobs, id, deadline)));
      left.addAll(jobs.thatTookTheIdOf(id));
      List<String> parts = jobs.parts(id);
      if (!parts.isEmpty()) {
        jobs = jobs();
        IntStream.range(0, parts.size()).forEach(i -> left.push(parts.get(parts.size() - 1 - i)));
      }
    }
    return ExitStatus.of(ended);
  }

  @Command(description = "Stop a job. What it has stored stays.")
  void cancel(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    Jobs jobs = jobs();
    JobStatus job = jobs.require(id);
    int parts = actions().cancel(job);
    if (parts > 0) {
      invocation
          .terminal()
          .warn(
              "Cancelled " + Phrases.count(parts, "job") + " for what is in " + job.source() + ".");
    }
    report(jobs.require(id));
  }

  @Command(
      description =
          "Run a failed or cancelled job again, with its id, its mapping and its place in the order. A load's job runs here, and goes on from where it was stopped.")
  int retry(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    invocation.actAs(Database.Client.LOAD);
    Jobs jobs = jobs();
    JobStatus job = jobs.require(id);
    if (!actions().retryByWorkers(job)) {
      Stores stores = new Stores(invocation);
      return ExitStatus.of(
          List.of(
              report(
                  new LocalPlans(invocation, invocation.terminal(), stores)
                      .retry(job, stores.sources()))));
    }
    report(jobs.require(id));
    warnIfIdle(invocation.services().kafka(), invocation.terminal());
    return ExitStatus.OK;
  }

  /** Says so if nobody would take a job. */
  static void warnIfIdle(Kafka kafka, Terminal terminal) {
    try {
      for (Group group : List.of(Group.WORKERS, Group.INDEXERS)) {
        if (!kafka.hasMembers(group)) {
          String role = group == Group.WORKERS ? "worker" : "indexer";
          terminal.warn(
              "No "
                  + role
                  + " is running. Jobs wait until one is, as under: "
                  + Terminal.command("up"));
          return;
        }
      }
    } catch (KafkaException unknown) {
      // A client may be allowed to write to the topic, and nothing else.
    }
  }

  private JobActions actions() throws IOException, InterruptedException {
    return new JobActions(invocation.services().kafka(), invocation.services().database());
  }

  /** Every job that has been submitted has its row by the time that this returns. */
  private Jobs jobs() throws IOException, InterruptedException {
    Services services = invocation.services();
    services.startBoth();
    try (Registrar registrar =
        new Registrar(services.kafka(), services.database(), Requests::sourceOf)) {
      registrar.catchUp();
    }
    return new Jobs(services.database());
  }

  private JobStatus follow(Jobs jobs, String id, Instant deadline) throws InterruptedException {
    Outages outages = new Outages(invocation.terminal()::warn, Metrics.NONE);
    String told = "";
    for (Instant present = Instant.now(); ; Thread.sleep(BETWEEN_LOOKS.toMillis())) {
      try {
        JobStatus job = jobs.require(id);
        outages.back(Outages.Service.POSTGRESQL);
        present = job.abandoned() ? present : Instant.now();
        if (job.state().hasEnded()
            || Instant.now().isAfter(deadline)
            || present.plus(ABSENCE).isBefore(Instant.now())) {
          return job;
        }
        if (job.waiting() != null && !job.waiting().equals(told)) {
          told = job.waiting();
          invocation.terminal().warn(told);
        }
        invocation
            .terminal()
            .showStatus(
                "Job "
                    + id
                    + " is "
                    + job.state().label()
                    + ": "
                    + Phrases.count(job.records(), "record"));
      } catch (RuntimeException e) {
        if (!SqlErrors.passes(e) || Instant.now().isAfter(deadline)) {
          throw e;
        }
        outages.away(Outages.Service.POSTGRESQL, SqlErrors.message(e));
        present = Instant.now();
      }
    }
  }

  private JobStatus report(JobStatus job) throws IOException, InterruptedException {

    new JobReport(invocation.terminal(), invocation.services().database())
        .print(job, job.source(), job.took(), json);
    return job;
  }
}
