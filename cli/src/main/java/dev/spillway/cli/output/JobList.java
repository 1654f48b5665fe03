package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.job.JobStatus;
import dev.spillway.indexer.json.JsonLines;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints jobs, a line each. */
public final class JobList {
  private static final String LINE = "%-18s %-9s %13s %9s  %-20s  %s";

  private final Terminal terminal;

  public JobList(Terminal terminal) {
    this.terminal = terminal;
  }

  public void print(List<JobStatus> jobs, boolean asJson) throws IOException {
    if (asJson) {
      JsonLines lines = new JsonLines(terminal.out());
      for (JobStatus job : jobs) {
        Map<String, @Nullable Object> line = job.toJson();
        line.put("source", job.source());
        lines.line(line);
      }
    } else if (jobs.isEmpty()) {
      terminal.warn("There is no such job yet.");
    } else {
      terminal.say(LINE.formatted("JOB", "STATE", "RECORDS", "REJECTED", "SUBMITTED", "SOURCE"));
      for (JobStatus job : jobs) {
        String error = job.error();
        String remark =
            job.abandoned()
                ? "its load has gone; retry it"
                : job.undoneBy() != null
                    ? "undone by " + job.undoneBy()
                    : error == null
                        ? ""
                        : error.lines().findFirst().orElse("").replace(job.source() + ": ", "");
        terminal.say(
            LINE.formatted(
                job.id(),
                job.state().label(),
                Phrases.number(job.records()),
                Phrases.number(job.rejected()),
                job.ticket().submitted().truncatedTo(ChronoUnit.SECONDS),
                Phrases.oneLine(job.source() + (remark.isEmpty() ? "" : "  (" + remark + ")"))));
      }
    }
  }
}
