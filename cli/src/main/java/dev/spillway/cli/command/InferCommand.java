package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.infer.Inference;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.Reading;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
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

  @Option(
      names = "--xsd",
      paramLabel = "FILE",
      description = "Take the fields' types, and which are lists, from this schema.")
  @Nullable Path xsd;

  public InferCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (sample < 1) {
      throw Failure.usage("--sample must be 1 or more");
    }
    Terminal terminal = invocation.terminal();
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(invocation, stores, false);
    Reading reading = options.reading(source, stores);
    String name = reading.source().name();
    if (given.isPresent()) {
      terminal.out().write(given.get().text());
      return ExitStatus.OK;
    }
    Inference.Result result = options.study(reading, xsd, sample, invocation);
    terminal.out().append(result.mapping().text()).flush();
    JobReport.warnOf(result.findings(), false, name, terminal);
    result.findings().beside().ifPresent(terminal::warn);
    String failure = result.findings().failure();
    if (failure != null) {
      terminal.warn(failure + "\nThe mapping is from the records before this.");
    }
    return ExitStatus.of(failure != null, false);
  }
}
