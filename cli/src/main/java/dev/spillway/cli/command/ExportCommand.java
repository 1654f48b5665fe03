package dev.spillway.cli.command;

import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.export.Export;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spillway export}. */
@Command(
    name = "export",
    description = "Write a category's nodes to standard output.",
    sortOptions = false)
public final class ExportCommand implements Callable<Integer> {
  private final Invocation invocation;

  @Parameters(paramLabel = "CATEGORY", description = "As spillway categories lists it.")
  String category = "";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "csv (the default), jsonl, xml or oscript.")
  String format = Export.Format.CSV.label();

  @Option(
      names = "--raw",
      description = "In CSV, put no apostrophe before a text that a spreadsheet would run.")
  boolean raw;

  @Option(
      names = "--mapping-to",
      paramLabel = "FILE",
      description = "With xml: also write the mapping that loads the export with the same values.")
  @Nullable Path mappingTo;

  public ExportCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Override
  public Integer call() throws IOException {
    Export.Format chosen = Export.Format.of(format);
    if (mappingTo != null && chosen != Export.Format.XML) {
      throw Failure.usage("--mapping-to goes with --format xml, the one that can be loaded");
    }
    Export export =
        new Export(invocation.engine().database(), invocation.engine().stores().blobs());
    if (mappingTo != null) {
      Files.writeString(mappingTo, export.mapping(category));
    }
    long nodes = export.write(category, null, chosen, raw, invocation.terminal().out());
    invocation
        .terminal()
        .warn(
            "Exported "
                + Phrases.count(nodes, "node")
                + "."
                + (chosen == Export.Format.XML && mappingTo == null
                    ? " --mapping-to FILE writes the mapping that loads them with the same types."
                    : ""));
    return ExitStatus.OK;
  }
}
