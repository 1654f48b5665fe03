package dev.spillway.loadtests.measure;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Until it is closed, a signal interrupts the thread that made it, and leaves that time to clean
 * up.
 */
final class TidyEnd implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(5);

  private final CountDownLatch closed = new CountDownLatch(1);

  TidyEnd() {
    Thread owner = Thread.currentThread();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(owner)));
  }

  @Override
  public void close() {
    closed.countDown();
  }

  private void stop(Thread owner) {
    if (closed.getCount() == 0) {
      return;
    }
    System.err.println("Stopping, and removing what the test has stored...");
    owner.interrupt();
    try {
      if (!closed.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
        System.err.println("Some is left; the next test removes it.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
