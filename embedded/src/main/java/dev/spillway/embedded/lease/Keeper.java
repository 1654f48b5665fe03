package dev.spillway.embedded.lease;

import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks after a service from a thread of its own, and starts it again if it has gone. */
public final class Keeper implements AutoCloseable {
  /** Starts the service unless it is running. */
  @FunctionalInterface
  public interface Revival {
    void run() throws IOException, InterruptedException;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Keeper.class);

  private final CountDownLatch closed = new CountDownLatch(1);
  private final Thread thread;

  public Keeper(String service, Revival revival) {
    this.thread = new Thread(() -> keep(service, revival), service + "-keeper");
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits for the thread and does not interrupt it, which would close a lock file. */
  @Override
  public void close() {
    closed.countDown();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void keep(String service, Revival revival) {
    try {
      while (!closed.await(300, TimeUnit.MILLISECONDS)) {
        try {
          revival.run();
        } catch (IOException | RuntimeException e) {
          LOG.warn("cannot start {} again yet", service, e);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
