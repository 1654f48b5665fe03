package dev.spillway.ingest.source.remote;

import dev.spillway.common.failure.Phrases;
import dev.spillway.xml.decode.BulkInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The body of an answer. The JDK takes a connection that breaks before the stated length for the
 * body's end. It also has one time-out for a whole request, which is the long one for the first
 * byte; so a read that must wait does that on another thread, and can be left sooner.
 */
final class WebBody extends BulkInputStream {
  private final HttpURLConnection answer;
  private final InputStream body;
  private final Patience patience;
  private final ExecutorService waiters;
  private long left;
  private boolean begun;
  private boolean abandoned;
  private boolean closed;

  WebBody(HttpURLConnection answer, Patience patience, ExecutorService waiters) throws IOException {
    this.answer = answer;
    this.body = answer.getInputStream();
    this.patience = patience;
    this.waiters = waiters;
    // Chunks say themselves where they end.
    this.left =
        answer.getHeaderField("Transfer-Encoding") == null ? answer.getContentLengthLong() : -1;
  }

  static SocketTimeoutException silentFor(Duration time) {
    return new SocketTimeoutException(
        "it sent nothing for " + Phrases.count(time.toSeconds(), "second"));
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    } else if (left == 0) {
      return -1;
    }
    int count = body.available() > 0 ? body.read(target, offset, length) : await(target, offset);
    if (count < 0 && left > 0) {
      throw new EOFException("the transfer ended early");
    }
    begun = true;
    left -= Math.max(0, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    if (abandoned) {
      waiters.execute(answer::disconnect); // It waits for the read that is still going on.
    } else if (left == 0) {
      body.close();
    } else {
      answer.disconnect();
    }
  }

  /** Reads one byte, so that a thread which is left behind writes to nobody's buffer. */
  private int await(byte[] target, int offset) throws IOException {
    Duration limit = begun ? patience.silence() : patience.forFirstByte();
    Future<Integer> next = waiters.submit(() -> body.read());
    try {
      int value = next.get(limit.toMillis(), TimeUnit.MILLISECONDS);
      if (value < 0) {
        return -1;
      }
      target[offset] = (byte) value;
      return 1;
    } catch (ExecutionException e) {
      throw e.getCause() instanceof IOException broken ? broken : new IOException(e.getCause());
    } catch (TimeoutException e) {
      abandoned = true;
      throw silentFor(limit);
    } catch (InterruptedException e) {
      abandoned = true;
      throw Refused.stopped();
    }
  }
}
