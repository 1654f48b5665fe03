package dev.spillway.cli.command;

import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.blob.BlobSweeper;
import dev.spillway.common.failure.Phrases;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.Registrar;
import dev.spillway.indexer.json.Json;
import dev.spillway.indexer.upkeep.LooseBlobs;
import dev.spillway.ingest.request.Requests;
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
    BlobSweeper store = (BlobSweeper) new Stores(invocation).blobs();
    invocation.services().startBoth();
    Database database = invocation.services().database();
    Registrar registrar =
        invocation.own(new Registrar(invocation.services().kafka(), database, Requests::sourceOf));
    BlobSweeper.Swept swept = new LooseBlobs(database).sweep(store, registrar, pretend);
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
