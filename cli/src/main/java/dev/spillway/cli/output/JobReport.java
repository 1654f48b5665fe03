package dev.spillway.cli.output;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.category.Categories;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.database.Identifiers;
import dev.spillway.indexer.job.Counts;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.job.Jobs;
import dev.spillway.indexer.job.Rejects;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Says how a job went. */
public final class JobReport {
  private static final int REJECTS_SHOWN = 5;

  private final Terminal terminal;
  private final Categories categories;
  private final Jobs jobs;
  private final Rejects rejects;

  public JobReport(Terminal terminal, Database database) {
    this.terminal = terminal;
    this.categories = new Categories(database);
    this.jobs = new Jobs(database);
    this.rejects = new Rejects(database);
  }

  /** Tells of repairs and doubts and, if all records are read, of the paths that found nothing. */
  public static void warnOf(Findings findings, boolean complete, String source, Terminal terminal) {
    findings.warnings().forEach(warning -> terminal.warn(source + ": " + warning));
    if (complete) {
      findings.idlePaths().forEach(warning -> terminal.warn(source + ": " + warning));
    }
  }

  public void print(JobStatus job, String source, Duration took, boolean asJson)
      throws IOException {
    Findings findings = printBriefly(job, source, took, asJson);
    if (!asJson) {
      printTables(findings);
    }
  }

  /** Sums up many jobs, of which each has had its line. */
  public void printTotal(List<JobStatus> all, Findings findings, Duration took) throws IOException {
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
    printTables(findings);
  }

  /** Prints a job's warnings and one line, and returns what else it has found. */
  public Findings printBriefly(JobStatus job, String source, Duration took, boolean asJson)
      throws IOException {
    Findings findings = jobs.findings(job.id());
    warnOf(findings, job.state() == JobStatus.State.DONE, source, terminal);
    warnOfRejects(job, source);
    if (job.waiting() != null) {
      terminal.warn(job.waiting());
    }
    if (job.error() != null) {
      terminal.warn(job.error());
    }
    if (job.abandoned() || job.state() == JobStatus.State.CANCELLED) {
      terminal.warn(
          (job.abandoned() ? "The load that ran this job has gone" : "The job was cancelled")
              + ". To go on: "
              + Terminal.command("jobs retry " + job.id()));
    }
    if (asJson) {
      findings.beside().ifPresent(terminal::warn);
      terminal.sayJson(job.toJson());
    } else {
      printLine(job, source, took);
    }
    return findings;
  }

  private void warnOfRejects(JobStatus job, String source) {
    long rejected = job.rejected();
    if (rejected > 0) {
      rejects
          .first(job.id(), REJECTS_SHOWN)
          .forEach(reject -> terminal.warn(reject.describe(source)));
      terminal.warn(
          Phrases.count(rejected, "reject")
              + ": see \"spillway rejects "
              + job.id()
              + "\", and mend with \"spillway replay "
              + job.id()
              + "\".");
    }
  }

  private static String describe(Counts counts, Duration took) {
    String outcomes =
        Arrays.stream(Counts.Outcome.values())
            .filter(outcome -> counts.get(outcome) > 0)
            .map(outcome -> Phrases.number(counts.get(outcome)) + " " + outcome.label())
            .collect(joining(", "));
    return (outcomes.isEmpty() ? "" : " (" + outcomes + ")")
        + String.format(Locale.ROOT, " in %.1f s", took.toMillis() / 1000.0);
  }

  private void printLine(JobStatus job, String source, Duration took) throws IOException {
    int parts = job.records() > 0 ? 0 : jobs.parts(job.id()).size();
    String state =
        switch (job.state()) {
          case QUEUED -> "Queued";
          case RUNNING -> "Loading";
          case DONE -> parts > 0 ? "Listed" : "Loaded";
          case FAILED -> "Failed to load all of";
          case CANCELLED -> "Cancelled";
        };
    String amount =
        parts > 0 ? Phrases.count(parts, "job") : Phrases.count(job.records(), "record");
    terminal.say(
        state
            + " "
            + Phrases.oneLine(source)
            + ": "
            + amount
            + describe(job.counts(), took)
            + ", job "
            + job.id());
  }

  /** Names the tables that have been written, and a query to try. */
  public void printTables(Findings findings) throws IOException {
    List<String> tables = new ArrayList<>();
    for (Map.Entry<String, Long> category : findings.counts(Findings.CATEGORY).entrySet()) {
      Optional<String> table =
          categories.find(category.getKey()).map(found -> Identifiers.categoryTable(found.table()));
      if (table.isPresent() && category.getValue() > 0) {
        tables.add(table.get());
        terminal.say("  " + table.get() + ": " + Phrases.count(category.getValue(), "record"));
      }
    }
    Optional<String> beside = findings.beside();
    if (beside.isPresent()) {
      terminal.say(beside.get());
    }
    if (!tables.isEmpty()) {
      terminal.say(
          "Try: "
              + Terminal.command("sql '")
              + ("select * from " + tables.get(0) + " limit 10").replace("'", "'\\''")
              + "'");
    }
  }
}
