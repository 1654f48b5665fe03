package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.Reject;
import dev.spillway.engine.context.EngineContext;
import dev.spillway.engine.job.JobListener;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.feed.Feeds;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import dev.spillway.ingest.request.JobRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Says how jobs go, and how they went. */
public class JobReport implements JobListener {
  private static final int REJECTS_SHOWN = 5;
  private static final List<String> IN_THE_TOTAL =
      List.of(
          Findings.CATEGORY,
          Findings.BESIDE,
          Findings.ABOVE,
          Findings.VALUES_INSIDE,
          Findings.VALUES_OUTSIDE,
          Findings.ROOT,
          Findings.KEY);

  private final Terminal terminal;
  private final EngineContext engine;
  private final boolean asJson;

  /** The warnings that were printed before their jobs ran, each after its job's id. */
  private final Set<String> saidEarly = new HashSet<>();

  /** What the jobs that have ended have put into categories, and have passed over. */
  private Findings found = Findings.NONE;

  private String foundIn = "";

  /** Those of the jobs that have loaded into feeds, by the feed. */
  private final Map<String, Set<String>> feeds = new LinkedHashMap<>();

  public JobReport(Terminal terminal, EngineContext engine, boolean asJson) {
    this.terminal = terminal;
    this.engine = engine;
    this.asJson = asJson;
  }

  @Override
  public Pass progress(String activity, long bytes) {
    return new Progress(terminal, activity, bytes);
  }

  @Override
  public void warning(String text) {
    terminal.warn(text);
  }

  @Override
  public void doubt(JobRef job, String warning) {
    saidEarly.add(job.id() + warning);
    terminal.warn(job.source() + ": " + warning);
  }

  @Override
  public void waiting(JobStatus job) {
    terminal.showStatus(
        "Job "
            + job.id()
            + " is "
            + job.state().label()
            + ": "
            + Phrases.count(job.records(), "record"));
  }

  @Override
  public void stopped(List<String> jobs) {
    terminal.tell(
        "Stopped before the end; what is stored stays. "
            + (jobs.size() == 1
                ? "To go on from there:\n  " + Phrases.command("jobs retry " + jobs.get(0))
                : "The same command again loads the rest too."));
  }

  @Override
  public void undoingStopped(String job) {
    terminal.tell("Stopped before the end; undoing job " + job + ".");
  }

  /** Says that nobody would take a job, for want of a role. */
  public void warnOfMissing(String role) {
    terminal.warn(
        "No " + role + " is running. Jobs wait until one is, as under: " + Phrases.command("up"));
  }

  /** Tells of repairs and doubts and, if all records are read, of the paths that found nothing. */
  public void warnOf(Findings findings, boolean complete, String source) {
    warnOf(findings, complete, source, "");
  }

  private void warnOf(Findings findings, boolean complete, String source, String job) {
    findings.warnings().stream()
        .filter(warning -> !saidEarly.remove(job + warning))
        .forEach(warning -> terminal.warn(source + ": " + warning));
    if (complete) {
      findings.idlePaths().forEach(warning -> terminal.warn(source + ": " + warning));
    }
  }

  /** Prints all about one job. */
  public void print(JobStatus job, String source, Duration took) throws IOException {
    ended(job, source, took);
    printTables();
  }

  /** Sums up many jobs, of which each has had its line. */
  public void printTotal(List<JobStatus> all, Duration took) throws IOException {
    if (asJson || all.size() == 1) {
      printTables();
      return;
    }
    Counts counts = new Counts();
    all.forEach(job -> counts.add(job.counts()));
    long unloaded = all.stream().filter(job -> job.state() != JobStatus.State.DONE).count();
    terminal.say(
        "In all, "
            + Phrases.count(all.size(), "job")
            + (unloaded == 0 ? "" : ", of which " + Phrases.number(unloaded) + " failed")
            + ": "
            + Phrases.count(all.stream().mapToLong(JobStatus::records).sum(), "record")
            + describe(counts, took));
    printTables();
  }

  /** Prints a job's warnings and one line. */
  @Override
  public void ended(JobStatus job, String source, Duration took) throws IOException {
    Findings findings = new Jobs(engine.database()).findings(job.id());
    warnOf(findings, job.state() == JobStatus.State.DONE, source, job.id());
    warnOfRejects(job, source);
    if (job.waiting() != null) {
      terminal.warn(job.waiting());
    }
    if (job.state() == JobStatus.State.HELD) {
      terminal.warn(
          source
              + " is held, because "
              + job.error()
              + "\nTo see what it would change: "
              + Phrases.command("jobs changes " + job.id())
              + "\nTo load it all the same: "
              + Phrases.command("jobs release " + job.id()));
    } else if (job.error() != null) {
      terminal.warn(job.error());
    }
    if (job.undoneBy() != null) {
      terminal.warn("Job " + job.undoneBy() + " has put back what this job changed.");
    } else if (job.undoOf() == null
        && (job.abandoned() || job.state() == JobStatus.State.CANCELLED)) {
      terminal.warn(
          (job.abandoned() ? "The load that ran this job has gone" : "The job was cancelled")
              + ". To go on: "
              + Phrases.command("jobs retry " + job.id()));
    }
    if (asJson) {
      findings.leftOut(source).ifPresent(terminal::warn);
      terminal.sayJson(job.toJson());
    } else {
      printLine(job, source, took);
    }
    if (!asJson) {
      new Feeds(engine.database())
          .ofJob(job.id())
          .ifPresent(feed -> feeds.computeIfAbsent(feed, unused -> new HashSet<>()).add(job.id()));
    }
    Map<String, Long> tally = new HashMap<>(findings.tally());
    tally.keySet().removeIf(key -> IN_THE_TOTAL.stream().noneMatch(key::startsWith));
    foundIn = foundIn.isEmpty() ? source : "SOURCE...";
    found = found.and(new Findings(null, tally));
  }

  private void warnOfRejects(JobStatus job, String source) {
    long rejected = job.rejected();
    if (rejected > 0) {
      List<Reject> first = new Rejects(engine.database()).first(job.id(), REJECTS_SHOWN);
      first.forEach(reject -> terminal.warn(reject.describe(source)));
      List<String> repairs =
          JobRequest.repairsAdvisedIn(first.stream().map(Reject::message).toList());
      terminal.warn(
          Phrases.count(rejected, "reject")
              + ": see \"spillway rejects "
              + job.id()
              + "\", and mend with \"spillway replay "
              + job.id()
              + (repairs.isEmpty() ? "" : " --repair " + String.join(",", repairs))
              + "\".");
    }
  }

  private static String describe(Counts counts, Duration took) {
    return counts.describe() + String.format(Locale.ROOT, " in %.1f s", took.toMillis() / 1000.0);
  }

  private void printLine(JobStatus job, String source, Duration took) throws IOException {
    int parts = job.records() > 0 ? 0 : new Jobs(engine.database()).parts(job.id()).size();
    String state =
        switch (job.state()) {
          case QUEUED -> "Queued";
          case RUNNING -> "Loading";
          case DONE -> parts > 0 ? "Listed" : "Loaded";
          case FAILED -> "Failed to load all of";
          case CANCELLED -> "Cancelled";
          case HELD -> "Held";
        };
    String amount =
        parts > 0 ? Phrases.count(parts, "job") : Phrases.count(job.records(), "record");
    String undo =
        job.state() == JobStatus.State.DONE
            ? "Undid job " + job.undoOf()
            : "Undo of job " + job.undoOf() + " (" + job.state().label() + ")";
    terminal.say(
        (job.undoOf() == null ? state + " " + Phrases.oneLine(source) : undo)
            + ": "
            + amount
            + describe(job.counts(), took)
            + ", job "
            + job.id());
  }

  /** Names the tables that have been written since this was last done, and a query to try. */
  public void printTables() throws IOException {
    if (asJson) {
      return;
    }
    for (Map.Entry<String, Set<String>> feed : feeds.entrySet()) {
      new FeedReport(terminal, new Feeds(engine.database()).require(feed.getKey()))
          .printSummary(feed.getValue(), found);
    }
    Map<String, Long> tally = new HashMap<>(found.tally());
    tally
        .keySet()
        .removeIf(
            key ->
                feeds.keySet().stream()
                    .anyMatch(feed -> key.startsWith(Findings.CATEGORY + feed + ".")));
    feeds.clear();
    Map<String, Long> tables =
        new Categories(engine.database()).tablesOf(new Findings(null, tally));
    for (Map.Entry<String, Long> table : tables.entrySet()) {
      terminal.say("  " + table.getKey() + ": " + Phrases.count(table.getValue(), "record"));
    }
    Optional<String> beside = found.leftOut(foundIn);
    found = Findings.NONE;
    foundIn = "";
    if (beside.isPresent()) {
      terminal.say(beside.get());
    }
    if (!tables.isEmpty()) {
      terminal.say(
          "Try: "
              + Phrases.command("sql '")
              + ("select * from " + tables.keySet().iterator().next() + " limit 10")
                  .replace("'", "'\\''")
              + "'");
    }
  }
}
