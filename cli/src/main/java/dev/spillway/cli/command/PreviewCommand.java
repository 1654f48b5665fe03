package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.JobReport;
import dev.spillway.cli.output.PreviewSink;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.common.message.Findings;
import dev.spillway.indexer.json.JsonLines;
import dev.spillway.ingest.convert.SplitWorker;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.split.Reading;
import dev.spillway.ingest.split.Split;
import java.io.IOException;
import java.util.Optional;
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
  public Integer call() throws IOException, InterruptedException {
    if (limit < 1) {
      throw Failure.usage("--limit must be 1 or more");
    }
    Terminal terminal = invocation.terminal();
    Stores stores = new Stores(invocation);
    Optional<Mapping> given = options.check(invocation, stores, false);
    Reading reading = options.reading(source, stores);
    String name = reading.source().name();
    Mapping mapping =
        given.orElseGet(() -> options.study(reading, null, Long.MAX_VALUE, invocation).mapping());
    PreviewSink sink = new PreviewSink(mapping.kinds(), new JsonLines(terminal.out())::line, limit);
    Findings findings =
        new SplitWorker(reading, mapping, options.maxRejects, BlobStore.keepingNothing(), sink)
            .work(Split.WHOLE, bytes -> {});
    terminal.out().flush();
    JobReport.warnOf(findings, findings.failure() == null && sink.wantsMore(), name, terminal);
    findings.beside().ifPresent(terminal::warn);
    if (sink.rejects() > 0) {
      terminal.warn(name + ": " + Phrases.count(sink.rejects(), "record") + " would be rejected");
    }
    if (findings.failure() != null) {
      terminal.warn(findings.failure());
    }
    return ExitStatus.of(findings.failure() != null, sink.rejects() > 0);
  }
}
