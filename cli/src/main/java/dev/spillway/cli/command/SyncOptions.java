package dev.spillway.cli.command;

import dev.spillway.common.failure.Failure;
import dev.spillway.ingest.request.JobRequest;
import picocli.CommandLine.Option;

/** The options that let a job delete what it does not mention. */
final class SyncOptions {
  @Option(
      names = "--sync",
      description =
          "Also delete the nodes of the source's collections that it does not mention, if every record loads.")
  boolean sync;

  @Option(
      names = "--force",
      description = "Let --sync delete more than sync.max_percent of a collection.")
  boolean force;

  JobRequest.Sync check(int sources) {
    if (sync && sources > 1) {
      throw Failure.usage(
          "--sync takes one source: of several, each would delete the others' nodes");
    } else if (force && !sync) {
      throw Failure.usage("--force belongs to --sync");
    }
    return !sync
        ? JobRequest.Sync.NO
        : force ? JobRequest.Sync.FORCED : JobRequest.Sync.UP_TO_THE_LIMIT;
  }
}
