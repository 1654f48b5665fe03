package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.engine.job.PreviewService;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway preview}. */
@Command(
    name = "preview",
    description = "Print what load would store, as JSON Lines.",
    sortOptions = false)
public final class PreviewCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      paramLabel = "SOURCE",
      description = "What load takes; of several sources, the first.")
  String source = "";

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(names = "--limit", paramLabel = "N", description = "Stop after this many records.")
  long limit = Long.MAX_VALUE;

  @Option(names = "--json", hidden = true)
  boolean alwaysJson;

  public PreviewCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    if (limit < 1) {
      throw Failure.usage("--limit must be 1 or more");
    }
    Terminal terminal = invocation.terminal();
    JobRequest request = options.forPreview(invocation).withSource(source);
    JobReport report = new JobReport(terminal, invocation.engine(), false);
    PreviewService.Previewed end =
        invocation
            .own(new PreviewService(invocation.engine(), Sources.Trust.OWN))
            .preview(
                request,
                limit,
                ChronoUnit.FOREVER.getDuration(),
                new JsonLines(terminal.out())::line,
                report);
    terminal.out().flush();
    Findings findings = end.findings();
    report.warnOf(findings, end.complete(), end.source());
    findings.leftOut(Locations.shown(source)).ifPresent(terminal::warn);
    if (end.rejects() > 0) {
      terminal.warn(
          end.source() + ": " + Phrases.count(end.rejects(), "record") + " would be rejected");
    }
    if (findings.failure() != null) {
      terminal.warn(findings.failure());
    }
    return ExitStatus.of(findings.failure() != null, end.rejects() > 0);
  }
}
