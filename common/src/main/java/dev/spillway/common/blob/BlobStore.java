package dev.spillway.common.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.NoSuchFileException;

/** Keeps content under its SHA-256, so that storing it twice is harmless. */
public interface BlobStore {
  /** Stores content for good, before it returns. */
  BlobRef put(InputStream content) throws IOException;

  default InputStream open(BlobRef blob) throws IOException {
    return open(blob, 0);
  }

  /** Opens what is stored from an offset on. */
  InputStream open(BlobRef blob, long from) throws IOException;

  /** Returns a store that names content and keeps none, for a preview. */
  static BlobStore keepingNothing() {
    return new BlobStore() {
      @Override
      public BlobRef put(InputStream content) throws IOException {
        return BlobRef.copy(content, OutputStream.nullOutputStream());
      }

      @Override
      public InputStream open(BlobRef blob, long from) throws IOException {
        throw new NoSuchFileException(blob.sha256());
      }
    };
  }
}
