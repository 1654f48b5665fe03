package dev.spillway.cli.command;

import dev.spillway.cli.wiring.Invocation;
import dev.spillway.cli.wiring.Stores;
import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.node.NodeFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spillway node}. */
@Command(name = "node", description = "Act on one node.", synopsisSubcommandLabel = "COMMAND")
public final class NodeCommand {
  private final Invocation invocation;

  public NodeCommand(Invocation invocation) {
    this.invocation = invocation;
  }

  @Command(description = "Write the bytes of a node's file to standard output.")
  void content(
      @Parameters(paramLabel = "ID", description = "The node's id.") long id,
      @Parameters(
              paramLabel = "ATTRIBUTE",
              description =
                  "Such as manual, scans[2] or parts[1]/drawing; or such a path in ExtendedData.")
          String attribute)
      throws IOException, InterruptedException {
    BlobStore blobs = new Stores(invocation).blobs();
    BlobRef blob = new NodeFiles(invocation.services().database()).find(id, attribute);
    try (InputStream content = blobs.open(blob)) {
      if (!BlobRef.copy(content, invocation.terminal().bytesOut()).equals(blob)) {
        throw Failure.outside(
            "the blob "
                + blob.sha256()
                + " is damaged: what was written is not what was stored\nDelete it from the blob store, and load its source again.");
      }
    } catch (NoSuchFileException e) {
      throw Failure.outside(
          "the blob "
              + blob.sha256()
              + " is not in the store\nCheck that blobs.url is what it was for the load.");
    }
  }
}
