package dev.spillway.ingest.source;

import dev.spillway.xml.decode.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** The first bytes of another stream. */
public final class LimitedStream extends BulkInputStream {
  private final InputStream source;
  private long left;

  public LimitedStream(InputStream source, long length) {
    this.source = source;
    this.left = length;
  }

  /** Opens so many bytes of a file, from an offset. */
  public static InputStream of(Path file, long from, long length) throws IOException {
    return new LimitedStream(
        Channels.newInputStream(FileChannel.open(file).position(from)), length);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = left <= 0 ? -1 : source.read(target, offset, (int) Math.min(length, left));
    left -= Math.max(0, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
