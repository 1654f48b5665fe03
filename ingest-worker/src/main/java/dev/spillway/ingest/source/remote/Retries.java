package dev.spillway.ingest.source.remote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries again, with ever longer pauses, until a server has failed for too long. */
final class Retries {
  /** One try. */
  @FunctionalInterface
  interface Attempt<T> {
    T run() throws IOException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final long FIRST_PAUSE_MS = 100;
  private static final long LONGEST_PAUSE_MS = 15_000;

  private final Object what;
  private final Patience patience;
  private Duration limit;
  private boolean failing;
  private long failingSince;
  private long nextPauseMs = FIRST_PAUSE_MS;

  /** Takes what is named in messages. The limit counts from the first of a row of failures. */
  Retries(Object what, Patience patience) {
    this.what = what;
    this.patience = patience;
    this.limit = patience.limit();
  }

  /** Gives up sooner, unless the server says that it is busy. */
  Retries atFirstContact() {
    limit = patience.atFirstContact();
    return this;
  }

  <T> T get(Attempt<T> attempt) throws IOException {
    while (true) {
      try {
        return attempt.run();
      } catch (IOException e) {
        pauseAfter(e);
      }
    }
  }

  /** Notes progress, after which the patience is whole again. */
  void reset() {
    failing = false;
    nextPauseMs = FIRST_PAUSE_MS;
  }

  /** Returns when it is time for another try, and else throws the reason to give up. */
  void pauseAfter(IOException failure) throws IOException {
    String reason =
        failure instanceof UnknownHostException ? "no such host is known" : Failure.reason(failure);
    failingSince = failing ? failingSince : System.nanoTime();
    failing = true;
    long failedMs = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - failingSince);
    long askedMs = 0;
    if (failure instanceof Refused) {
      throw failure;
    } else if (failure instanceof Busy busy) {
      limit = patience.limit();
      askedMs = busy.pause().toMillis();
    }
    long leftMs = limit.toMillis() - failedMs;
    if (askedMs > Math.max(0, leftMs)) {
      throw new Refused(
          reason
              + ", and asks for "
              + (failedMs < 1000 ? "a" : "another")
              + " wait of "
              + seconds(askedMs)
              + "\nTry again then, or allow for it in the setting sources.retry_seconds.");
    } else if (leftMs <= 0) {
      throw new Refused(
          "the server cannot be read: "
              + reason
              + (failure instanceof SocketTimeoutException
                  ? "\nIf it is only slow, raise the setting sources.retry_seconds."
                  : failedMs < 1000 ? "" : ", for " + Phrases.count(failedMs / 1000, "second")));
    }
    long pauseMs = Math.max(askedMs, Math.min(nextPauseMs, leftMs));
    if (failure instanceof Busy && pauseMs >= 1000) {
      patience.tell().accept(what + ": waiting " + seconds(pauseMs) + ", since " + reason);
    } else {
      LOG.info("{}: trying again after: {}", what, reason);
    }
    try {
      Thread.sleep(pauseMs);
    } catch (InterruptedException e) {
      throw Refused.stopped();
    }
    nextPauseMs = Math.min(LONGEST_PAUSE_MS, 2 * nextPauseMs);
  }

  private static String seconds(long milliseconds) {
    return Phrases.count((milliseconds + 999) / 1000, "second");
  }
}
