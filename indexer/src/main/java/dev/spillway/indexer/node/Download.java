package dev.spillway.indexer.node;

import dev.spillway.common.blob.BlobRef;
import dev.spillway.common.blob.BlobStore;
import dev.spillway.common.failure.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;

/** A blob, and a name to save it under. */
public record Download(BlobRef blob, String name) {
  /** Writes the bytes, and fails if they are not those that were stored. */
  public void copy(BlobStore blobs, OutputStream out) throws IOException {
    try (InputStream content = blobs.open(blob)) {
      if (!BlobRef.copy(content, out).equals(blob)) {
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
