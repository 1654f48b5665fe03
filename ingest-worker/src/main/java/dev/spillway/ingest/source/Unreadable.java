package dev.spillway.ingest.source;

import dev.spillway.common.failure.Failure;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;

/** A failure to get the stored bytes, which says nothing about their content. */
final class Unreadable extends IOException {
  private Unreadable(IOException cause) {
    super(Failure.reason(cause), cause);
  }

  /** Returns a stream all of whose failures to read are of this kind. */
  static InputStream marking(InputStream stored) {
    return new BulkInputStream() {
      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        try {
          return stored.read(target, offset, length);
        } catch (IOException e) {
          throw new Unreadable(e);
        }
      }

      @Override
      public void close() throws IOException {
        stored.close();
      }
    };
  }
}
