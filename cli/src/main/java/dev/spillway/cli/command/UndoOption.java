package dev.spillway.cli.command;

import dev.spillway.ingest.request.Caution;
import picocli.CommandLine.Option;

/** The option that takes a failed job back. */
class UndoOption {
  @Option(
      names = "--undo-on-failure",
      description = "Undo a job that fails or is cancelled, so that no file is left half loaded.")
  boolean undoOnFailure;

  Caution caution() {
    return new Caution(undoOnFailure, null);
  }
}
