package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.engine.job.NamedSources;
import dev.spillway.engine.job.PreviewService;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.source.Locations;
import dev.spillway.ingest.source.find.Sources;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway infer}. */
@Command(
    name = "infer",
    description = "Print a commented mapping for a source, to edit and give to load.",
    sortOptions = false)
public final class InferCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(
      paramLabel = "SOURCE",
      description = "What load takes; of several sources, the first.")
  String source = "";

  @Mixin ReadingOptions options = new ReadingOptions();

  @Option(
      names = "--sample",
      paramLabel = "N",
      description = "Look at the first N records only. A later one may then not fit.")
  long sample = Long.MAX_VALUE;

  public InferCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    if (sample < 1) {
      throw Failure.usage("--sample must be 1 or more");
    }
    Terminal terminal = invocation.terminal();
    JobRequest request = options.forInference(invocation, sample).withSource(source);
    if (request.mapping() != null) {
      new NamedSources(invocation.engine(), Sources.Trust.OWN)
          .openFirst(source, terminal::warn)
          .close();
      terminal.out().write(request.mapping().yaml());
      return ExitStatus.OK;
    }
    JobReport report = new JobReport(terminal, invocation.engine(), false);
    PreviewService.Inferred inferred =
        invocation
            .own(new PreviewService(invocation.engine(), Sources.Trust.OWN))
            .infer(request, report);
    terminal.out().append(inferred.yaml()).flush();
    report.warnOf(inferred.findings(), false, inferred.source());
    inferred.findings().leftOut(Locations.shown(source)).ifPresent(terminal::warn);
    inferred.cutShort().ifPresent(terminal::warn);
    return ExitStatus.of(inferred.cutShort().isPresent(), false);
  }
}
