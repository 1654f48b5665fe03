package dev.spillway.ingest.source;

import dev.spillway.common.failure.Failure;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream on a thread of its own, so that decompressing and parsing go side by side. The
 * reader gets every byte before a failure, and then the failure.
 */
final class ReadAhead extends BulkInputStream {
  private static final int CHUNK = 128 << 10;
  private static final int CHUNKS = 8;

  /** The last has a length below 0, and may have a failure. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Chunk(byte[] bytes, int length, @Nullable Throwable failure) {}

  private final BlockingQueue<Chunk> filled = new LinkedBlockingQueue<>();
  private final BlockingQueue<byte[]> empty = new LinkedBlockingQueue<>();
  private final Runnable onChunk;
  private final Thread thread;
  private volatile boolean closed;
  private Chunk current = new Chunk(new byte[CHUNK], 0, null);
  private int position;

  /** Starts the thread, which closes the source. {@code onChunk} runs on the reader's thread. */
  ReadAhead(InputStream source, Runnable onChunk) {
    this.onChunk = onChunk;
    for (int i = 1; i < CHUNKS; i++) {
      empty.add(new byte[CHUNK]);
    }
    this.thread = new Thread(() -> fill(source), "decompressor");
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    while (position == current.length()) {
      next();
    }
    Throwable failure = current.failure();
    if (failure instanceof IOException known) {
      throw known;
    } else if (failure != null) {
      throw Failure.of("cannot decompress", failure);
    } else if (current.length() < 0) {
      return -1;
    }
    int count = Math.min(length, current.length() - position);
    System.arraycopy(current.bytes(), position, target, offset, count);
    position += count;
    return count;
  }

  /** Gives the thread a moment to let go of its decompressor, which may be much of the heap. */
  @Override
  public void close() {
    closed = true;
    empty.add(new byte[0]);
    try {
      thread.join(1000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void next() throws InterruptedIOException {
    try {
      Chunk next = filled.take();
      empty.add(current.bytes());
      current = next;
      position = 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
    onChunk.run();
  }

  private void fill(InputStream source) {
    Throwable failure = null;
    try (source) {
      boolean more = true;
      while (more) {
        byte[] bytes = empty.take();
        more = !closed && fill(source, bytes);
      }
    } catch (IOException | InterruptedException | RuntimeException | Error thrown) {
      failure = thrown;
    }
    filled.add(new Chunk(new byte[0], -1, failure));
  }

  /** Returns false at the end of the source. */
  private boolean fill(InputStream source, byte[] bytes) throws IOException {
    int length = 0;
    try {
      for (int count; length < bytes.length; length += count) {
        if ((count = source.read(bytes, length, bytes.length - length)) < 0) {
          return false;
        }
      }
      return true;
    } finally {
      filled.add(new Chunk(bytes, length, null));
    }
  }
}
