package dev.spillway.indexer.database;

import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.OptionalLong;

/** The socket of one connection, which knows for how long it has been waiting for the server. */
final class Link extends Socket {
  private static final long NOT_WAITING = Long.MIN_VALUE;

  @FunctionalInterface
  private interface Transfer {
    int run() throws IOException;
  }

  /** The server's process, or 0 while the connection is being made. */
  volatile int pid;

  private volatile long waitingSince = NOT_WAITING;

  /** When the read or write began that has now lasted for longer than some time. */
  OptionalLong stuckFor(Duration time) {
    long since = waitingSince;
    return since != NOT_WAITING && System.nanoTime() - since > time.toNanos()
        ? OptionalLong.of(since)
        : OptionalLong.empty();
  }

  @Override
  public InputStream getInputStream() throws IOException {
    return new FilterInputStream(super.getInputStream()) {
      @Override
      public int read() throws IOException {
        return timed(in::read);
      }

      @Override
      public int read(byte[] target, int offset, int length) throws IOException {
        return timed(() -> in.read(target, offset, length));
      }
    };
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return new FilterOutputStream(super.getOutputStream()) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        timed(
            () -> {
              out.write(bytes, offset, length);
              return length;
            });
      }
    };
  }

  private int timed(Transfer transfer) throws IOException {
    waitingSince = System.nanoTime();
    try {
      return transfer.run();
    } finally {
      waitingSince = NOT_WAITING;
    }
  }
}
