package dev.spillway.cli.output;

import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.Forecast;
import dev.spillway.engine.job.JobListener;
import dev.spillway.indexer.change.Change;
import dev.spillway.indexer.change.Changes;
import dev.spillway.indexer.job.JobStatus;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Says what a load would do. */
public final class DryRunReport implements JobListener {
  private final Terminal terminal;
  private final boolean asJson;

  /** Of many files, only the first show their changes. */
  private int roomForChanges = Forecast.FIRST_CHANGES.limit();

  public DryRunReport(Terminal terminal, boolean asJson) {
    this.terminal = terminal;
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
  public void foreseen(Forecast forecast, Changes all) throws IOException {
    JobStatus job = forecast.job();
    forecast.remarks().forEach(terminal::warn);
    Optional.ofNullable(job.error()).ifPresent(terminal::warn);
    if (asJson) {
      terminal.sayJson(forecast.toJson());
      return;
    }
    terminal.say(
        "Dry run, with nothing stored. It would "
            + (job.state() == JobStatus.State.HELD
                ? "hold "
                : job.error() == null ? "load " : "fail to load ")
            + Phrases.oneLine(forecast.name())
            + ": "
            + Phrases.count(job.records(), "record")
            + job.counts().describe());
    for (String alteration : forecast.alterations()) {
      terminal.say("  It would " + Phrases.oneLine(alteration) + ".");
    }
    ChangeReport report = new ChangeReport(terminal);
    report.printTables(forecast.tables());
    List<Change> shown = forecast.changes().stream().limit(roomForChanges).toList();
    roomForChanges -= shown.size();
    report.printChanges(shown);
  }
}
