package dev.spillway.cli.process;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.failure.Failure;
import dev.spillway.indexer.node.Download;
import dev.spillway.indexer.node.NodeDetails;
import dev.spillway.indexer.node.NodeEdit;
import dev.spillway.indexer.node.Nodes;
import dev.spillway.indexer.node.Upload;
import dev.spillway.indexer.upkeep.LooseBlobs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Connects the node commands to the database and the blob store. */
public final class NodeAccess {
  private final Invocation invocation;

  public NodeAccess(Invocation invocation) {
    this.invocation = invocation;
  }

  public Nodes nodes() throws IOException {
    return new Nodes(invocation.engine().database());
  }

  /** Stores some files, and makes a change that refers to them. */
  public NodeDetails withFiles(
      Map<String, Path> files, BiFunction<Nodes, Map<String, BlobRef>, NodeDetails> change)
      throws IOException {
    for (Path file : files.values()) {
      if (Files.isDirectory(file) || !Files.exists(file)) {
        throw Failure.input("there is no file " + file);
      }
    }
    Nodes nodes = nodes();
    return new LooseBlobs(invocation.engine().database())
        .guard(
            () -> {
              Map<String, BlobRef> stored = new LinkedHashMap<>();
              for (Map.Entry<String, Path> file : files.entrySet()) {
                try (InputStream content = Files.newInputStream(file.getValue())) {
                  stored.put(file.getKey(), invocation.engine().stores().blobs().put(content));
                }
              }
              return change.apply(nodes, stored);
            });
  }

  /** Makes an edit, which adds a version if there is a file. */
  public NodeDetails withVersion(
      NodeEdit edit,
      @Nullable Path file,
      @Nullable String mimeType,
      BiFunction<Nodes, NodeEdit, NodeDetails> change)
      throws IOException {
    return withFiles(
        file == null ? Map.of() : Map.of(String.valueOf(file.getFileName()), file),
        (nodes, stored) -> {
          stored.forEach((name, blob) -> edit.version(new Upload(blob, name, mimeType)));
          return change.apply(nodes, edit);
        });
  }

  public void print(Download download) throws IOException {
    download.copy(invocation.engine().stores().blobs(), invocation.terminal().bytesOut());
  }
}
