package dev.spillway.cli.command;

import dev.spillway.ingest.request.Caution;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that guard the tables against a wrong file. */
final class CautionOptions extends UndoOption {
  @Option(
      names = "--max-changed",
      paramLabel = "PERCENT",
      description =
          "Hold a file, and do not load it, if it would create, update or delete more than this share of the records. jobs release lets it through.")
  @Nullable String maxChanged;

  @Override
  Caution caution() {
    return new Caution(
        undoOnFailure, maxChanged == null ? null : Caution.percent("--max-changed", maxChanged));
  }
}
