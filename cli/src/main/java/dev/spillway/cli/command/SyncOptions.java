package dev.spillway.cli.command;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.request.JobRequest;
import picocli.CommandLine.Option;

/** The options that let a job delete what it does not mention. */
final class SyncOptions {
  @Option(
      names = "--sync",
      description =
          "Also delete the nodes of the collections that no source mentions, if every record loads.")
  boolean sync;

  @Option(
      names = "--force",
      description = "Let --sync delete more than sync.max_percent of a collection.")
  boolean force;

  JobRequest.Sync check() {
    if (force && !sync) {
      throw Failure.usage("--force belongs to --sync");
    }
    return !sync
        ? JobRequest.Sync.NO
        : force ? JobRequest.Sync.FORCED : JobRequest.Sync.UP_TO_THE_LIMIT;
  }
}
