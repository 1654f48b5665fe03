package dev.spillway.ingest.source.remote;

import dev.spillway.ingest.source.Url;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * A range of a file, which is asked for again from where it stopped whenever the transfer breaks.
 */
final class Resuming extends BulkInputStream {
  private final Server server;
  private final Url url;
  private final Server.Stat seen;
  private final long to;
  private final Retries retries;
  private @Nullable InputStream transfer;
  private long position;

  /**
   * Asks for nothing until it is read. Of a file of unknown size, {@code to} is the largest long.
   */
  Resuming(Server server, Url url, Server.Stat seen, long from, long to, Patience patience) {
    this.server = server;
    this.url = url;
    this.seen = seen;
    this.position = from;
    this.to = to;
    this.retries = new Retries(url, patience);
  }

  /** Takes a transfer from the first position that has begun already, if there is one. */
  Resuming startingWith(@Nullable InputStream begun) {
    transfer = begun;
    return this;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (position < to) {
      try {
        transfer = transfer == null ? server.open(url, seen, position, to) : transfer;
        int count = transfer.read(target, offset, (int) Math.min(length, to - position));
        if (count < 0 && seen.size() >= 0) {
          throw new EOFException("the transfer ended early");
        }
        position += Math.max(0, count);
        retries.reset();
        return count;
      } catch (IOException e) {
        close();
        retries.pauseAfter(e);
      }
    }
    return -1;
  }

  @Override
  public void close() {
    try (InputStream ended = transfer) {
      transfer = null;
    } catch (IOException broken) {
      // What was wanted of it has been read, or is asked for again.
    }
  }
}
