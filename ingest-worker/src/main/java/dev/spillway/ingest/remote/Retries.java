package dev.spillway.ingest.remote;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.failure.Phrases;
import java.io.IOException;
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
  private final Duration patience;
  private boolean failing;
  private long failingSince;
  private long nextPauseMs = FIRST_PAUSE_MS;

  /**
   * Takes what is named in the log, and how long after the first of a row of failures it still
   * tries.
   */
  Retries(Object what, Duration patience) {
    this.what = what;
    this.patience = patience;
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
    if (failure instanceof Refused) {
      throw failure;
    } else if (failedMs >= patience.toMillis()) {
      throw new Refused(
          "the server cannot be read: "
              + reason
              + (failedMs < 1000 ? "" : ", for " + Phrases.count(failedMs / 1000, "second")));
    }
    LOG.info("{}: trying again after: {}", what, reason);
    long pause = Math.min(nextPauseMs, patience.toMillis() - failedMs);
    try {
      Thread.sleep(pause);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new Refused("the reading was stopped");
    }

    nextPauseMs = Math.min(LONGEST_PAUSE_MS, 2 * nextPauseMs);
  }
}
