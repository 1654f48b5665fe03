package dev.spillway.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.spillway.cli.output.ChangeReport;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobList;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.JobService;
import dev.spillway.engine.webhook.Webhook;
import dev.spillway.indexer.database.Page;
import dev.spillway.indexer.job.JobStatus;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway jobs}. */
@Command(
    name = "jobs",
    description = "Follow, mend and undo jobs.",
    synopsisSubcommandLabel = "[COMMAND]")
public final class JobsCommand implements Callable<Integer> {

  private static final String ID = "An id that submit, load or jobs list printed.";
  private static final String JSON = "Print one JSON object for each job.";

  private final Invocation invocation;

  @Option(names = "--json", scope = CommandLine.ScopeType.INHERIT, description = JSON)
  boolean json;

  public JobsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    list(null, null);
    return ExitStatus.OK;
  }

  @Command(description = "List jobs, the oldest first: the last 50 or, with --json, all.")
  void list(
      @Option(
              names = "--state",
              paramLabel = "STATE",
              split = ",",
              description = "Only queued, running, done, failed, cancelled or held ones.")
          @Nullable Set<JobStatus.State> states,
      @Option(names = "--limit", paramLabel = "N", description = "The last N.")
          @Nullable Long limit)
      throws IOException {
    long most = requireNonNullElse(limit, json ? Long.MAX_VALUE : 50);
    if (most < 1) {
      throw Failure.usage("--limit must be 1 or more");
    }
    List<JobStatus> found =
        invocation
            .jobs()
            .catchUp()
            .newest(requireNonNullElse(states, EnumSet.allOf(JobStatus.State.class)), most);
    new JobList(invocation.terminal()).print(found, json);
    if (limit == null && found.size() == most) {
      invocation.terminal().warn("These are the last " + most + "; --limit shows more.");
    }
  }

  @Command(description = "Show a job: its state, counts, warnings, first rejects and error.")
  void show(@Parameters(paramLabel = "ID", description = ID) String id) throws IOException {
    print(invocation.jobs().catchUp().require(id));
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
    JobService jobs = invocation.jobs();
    JobReport report =
        new JobReport(invocation.terminal(), invocation.engine(), json) {
          @Override
          public void ended(JobStatus job, String source, Duration took) throws IOException {
            super.ended(job, source, took);
            printTables();
          }
        };
    if (ids.stream().map(jobs.catchUp()::require).toList().stream()
        .anyMatch(job -> !job.state().hasEnded() && !job.byLoad())) {
      jobs.missingRole().ifPresent(report::warnOfMissing);
    }
    Instant deadline =
        timeout == null ? Instant.MAX : invocation.engine().clock().instant().plusSeconds(timeout);
    return ExitStatus.of(jobs.await(ids, deadline, report));
  }

  @Command(
      description =
          "Show what a job has created, updated and deleted, or what a held one would: counts, and the first changes. With --json, print all changes, one object for each record.")
  void changes(
      @Parameters(paramLabel = "ID", description = ID) String id,
      @Option(
              names = "--limit",
              paramLabel = "N",
              description = "Only the first N changes (default: 10, or all with --json).")
          @Nullable Integer limit,
      @Option(names = "--groups", description = "List a feed's documents and groups too.")
          boolean groups)
      throws IOException, InterruptedException {
    JobStatus job = invocation.jobs().require(id);
    ChangeReport report = new ChangeReport(invocation.terminal());
    Page.Wanted wanted = limit == null ? null : new Page.Wanted(1, limit);
    invocation
        .jobs()
        .dryRuns()
        .readChanges(job, changes -> report.print(job, changes, groups, wanted, json));
  }

  @Command(
      description =
          "Put back what jobs have changed, the newest first. Each undo is a job, and can be undone.")
  int undo(
      @Parameters(paramLabel = "ID", arity = "1..*", description = ID) List<String> ids,
      @Option(names = "--force", description = "Also for the nodes that have changed since.")
          boolean force)
      throws IOException, InterruptedException {
    invocation.actAsLoad();
    invocation.engine().services().startBoth();
    JobReport report = new JobReport(invocation.terminal(), invocation.engine(), json);
    List<JobStatus> ended =
        invocation
            .jobs()
            .undoing()
            .undoAll(ids.stream().map(invocation.jobs()::require).toList(), force, report);
    Webhook.deliverNow(invocation.engine(), report);
    return ExitStatus.of(ended);
  }

  @Command(
      description =
          "Load the file of a job that --max-changed has held, here, in its place in the order.")
  int release(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    invocation.actAsLoad();
    return retry(invocation.jobs().requireHeld(id));
  }

  @Command(
      description =
          "Stop a job, or turn down a held one. What it has stored stays, unless it has --undo-on-failure.")
  void cancel(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    JobService jobs = invocation.jobs();
    JobStatus job = jobs.catchUp().require(id);
    int parts = jobs.cancel(job);
    if (parts > 0) {
      invocation
          .terminal()
          .warn(
              "Cancelled " + Phrases.count(parts, "job") + " for what is in " + job.source() + ".");
    }
    print(
        jobs.undoing()
            .ifFailed(
                jobs.require(id), new JobReport(invocation.terminal(), invocation.engine(), json)));
  }

  @Command(
      description =
          "Run a failed or cancelled job again, with its id, its mapping and its place in the order. A load's job runs here, and goes on from where it was stopped.")
  int retry(@Parameters(paramLabel = "ID", description = ID) String id)
      throws IOException, InterruptedException {
    invocation.actAsLoad();
    return retry(invocation.jobs().catchUp().require(id));
  }

  private int retry(JobStatus stopped) throws IOException, InterruptedException {
    JobService jobs = invocation.jobs();
    JobReport report = new JobReport(invocation.terminal(), invocation.engine(), json);
    JobStatus job = jobs.retry(stopped, report);
    report.print(job, job.source(), job.took());
    if (job.byLoad()) {
      Webhook.deliverNow(invocation.engine(), report);
      return ExitStatus.of(List.of(job));
    }
    jobs.missingRole().ifPresent(report::warnOfMissing);
    return ExitStatus.OK;
  }

  private void print(JobStatus job) throws IOException {
    new JobReport(invocation.terminal(), invocation.engine(), json)
        .print(job, job.source(), job.took());
  }
}
