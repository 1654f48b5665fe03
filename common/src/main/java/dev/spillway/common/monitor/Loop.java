package dev.spillway.common.monitor;

import dev.spillway.common.failure.Failure;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a step on a thread of its own until it is stopped. A step that Kafka leaves without an
 * answer is simply repeated; any other failure ends the loop, for its owner to find.
 */
public final class Loop implements AutoCloseable {
  /** One round of a loop. */
  @FunctionalInterface
  public interface Step {
    void run() throws InterruptedException;
  }

  /** A thread that hangs on a service must not keep its process from ending. */
  private static final Duration FAREWELL = Duration.ofSeconds(10);

  private final CountDownLatch stopped = new CountDownLatch(1);
  private final Thread thread;
  private volatile @Nullable Throwable failure;

  /** Prepares a loop that pauses before each step. */
  public Loop(String name, Duration pause, Step step) {
    this(name, pause, step, () -> {});
  }

  /** Prepares a loop whose thread runs {@code last} at its end, however that comes. */
  public Loop(String name, Duration pause, Step step, Runnable last) {
    this.thread = new Thread(() -> run(pause, step, last), name);
    thread.setDaemon(true);
  }

  public Loop start() {
    thread.start();
    return this;
  }

  /** Fails if the loop has. */
  public void checkHealth() {
    Throwable thrown = failure;
    if (thrown != null) {
      throw Failure.of("the " + thread.getName() + " failed", thrown);
    }
  }

  /** Asks the thread to end after its step. */
  public void stop() {
    stopped.countDown();
  }

  @Override
  public void close() {
    stop();
    try {
      thread.join(FAREWELL.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run(Duration pause, Step step, Runnable last) {
    try {
      try {
        while (!stopped.await(pause.toMillis(), TimeUnit.MILLISECONDS)) {
          try {
            step.run();
          } catch (RetriableException unanswered) {
            Thread.sleep(100);
          }
        }
      } finally {
        last.run();
      }
    } catch (InterruptedException | RuntimeException | Error e) {
      failure = e;
    }
  }
}
