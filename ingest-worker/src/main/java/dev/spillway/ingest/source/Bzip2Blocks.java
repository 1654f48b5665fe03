package dev.spillway.ingest.source;

import dev.spillway.xml.decode.BulkInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.SequenceInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/**
 * Decodes the blocks of bzip2 data on several threads. At anything irregular it starts again with
 * the usual decoder, which passes what has been delivered, and then goes on or says what is wrong.
 */
final class Bzip2Blocks extends BulkInputStream {
  /** Opens the same data with the usual decoder. */
  @FunctionalInterface
  interface Usual {
    InputStream open() throws IOException;
  }

  /** The decoder reads byte by byte, for which a lock would cost too much. */
  @SuppressWarnings("InputStreamSlowMultibyteRead") // It inherits that read.
  private static final class Block extends ByteArrayInputStream {
    Block(byte[] bytes) {
      super(bytes);
    }

    @Override
    @SuppressWarnings("UnsynchronizedOverridesSynchronized")
    public int read() {
      return pos < count ? buf[pos++] & 0xFF : -1;
    }
  }

  /** A block of long runs holds up to 45 MB. What is beyond this is decoded as it is read. */
  private static final int MOST_AHEAD = 2 << 20;

  /** A block that is being decoded takes up to 8 MB. */
  private static final long HEAP_FOR_A_THREAD = 64 << 20;

  private final InputStream packed;
  private final Usual usual;
  private final Bzip2Cutter cutter;
  private final int threads =
      (int)
          Math.max(
              1,
              Math.min(
                  Runtime.getRuntime().availableProcessors(),
                  Runtime.getRuntime().maxMemory() / HEAP_FOR_A_THREAD));
  private final ExecutorService pool =
      Executors.newFixedThreadPool(
          threads,
          task -> {
            Thread thread = new Thread(task, "bzip2");
            thread.setDaemon(true);
            return thread;
          });
  private final Deque<Future<InputStream>> ahead = new ArrayDeque<>();
  private InputStream current = InputStream.nullInputStream();

  /** It grows, since many readers want only the start. */
  private int wantedAhead;

  private boolean allCut;
  private boolean startedAgain;
  private long delivered;

  Bzip2Blocks(InputStream packed, Usual usual) {
    this.packed = packed;
    this.usual = usual;
    this.cutter = new Bzip2Cutter(packed);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (!startedAgain) {
      try {
        int count;
        while ((count = current.read(target, offset, length)) < 0 && cutAhead()) {
          current = ahead.remove().get();
        }
        delivered += Math.max(0, count);
        return count;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      } catch (IOException | ExecutionException irregular) {
        startAgain();
      }
    }
    return current.read(target, offset, length);
  }

  @Override
  public void close() throws IOException {
    pool.shutdownNow();
    try (packed) {
      current.close();
    }
  }

  /** Says whether any block is left. */
  private boolean cutAhead() {
    wantedAhead = Math.min(wantedAhead + 1, 2 * threads);
    while (!allCut && ahead.size() < wantedAhead) {
      try {
        byte[] block = cutter.next();
        allCut = block == null;
        if (block != null) {
          ahead.add(pool.submit(() -> decode(block)));
        }
      } catch (IOException e) {
        allCut = true;
        ahead.add(CompletableFuture.failedFuture(e));
      }
    }
    return !ahead.isEmpty();
  }

  private static InputStream decode(byte[] block) throws IOException {
    InputStream decoder = new BZip2CompressorInputStream(new Block(block));
    byte[] bytes = new byte[MOST_AHEAD];
    int length = decoder.readNBytes(bytes, 0, bytes.length);
    InputStream start = new ByteArrayInputStream(bytes, 0, length);
    return length < bytes.length ? start : new SequenceInputStream(start, decoder);
  }

  private void startAgain() throws IOException {
    startedAgain = true;
    ahead.clear();
    close();
    current = usual.open();
    current.skipNBytes(delivered);
  }
}
