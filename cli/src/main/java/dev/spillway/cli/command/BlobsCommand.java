package dev.spillway.cli.command;

import dev.spillway.cli.process.Invocation;
import dev.spillway.common.blob.BlobSweeper;
import dev.spillway.common.failure.Phrases;
import dev.spillway.engine.job.JobService;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.upkeep.LooseBlobs;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spillway blobs}. */
@Command(
    name = "blobs",
    description = "Look after the blob store.",
    synopsisSubcommandLabel = "COMMAND")
public final class BlobsCommand {
  private final Invocation invocation;

  public BlobsCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Command(
      description =
          "Remove the blobs that no node refers to. It is safe beside running loads. No other database may use the store.")
  void clean(
      @Option(names = "--dry-run", description = "Only count them.") boolean pretend,
      @Option(names = "--json", description = "Print the counts as JSON.") boolean json)
      throws IOException, InterruptedException {
    BlobSweeper store = (BlobSweeper) invocation.engine().stores().blobs();
    invocation.engine().services().startBoth();
    JobService jobs = invocation.jobs();
    BlobSweeper.Swept swept =
        new LooseBlobs(invocation.engine().database()).sweep(store, jobs::catchUp, pretend);
    if (json) {
      invocation
          .terminal()
          .sayJson(
              Json.object(
                  "removed", swept.removed(), "bytes", swept.bytes(), "too_new", swept.tooNew()));
    } else {
      invocation
          .terminal()
          .say(
              (pretend ? "Would remove " : "Removed ")
                  + Phrases.count(swept.removed(), "blob")
                  + ", "
                  + Phrases.count(swept.bytes(), "byte")
                  + "."
                  + (swept.tooNew() == 0
                      ? ""
                      : " Left "
                          + Phrases.number(swept.tooNew())
                          + " that an unfinished job may yet refer to."));
    }
  }
}
