package dev.spillway.engine.context;

import dev.spillway.common.failure.Failure;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;

/** What must be closed at the end, the newest first. Another thread may bring that end about. */
public final class Resources implements AutoCloseable {
  /** Something that is usually closed sooner. */
  public final class Held<T extends AutoCloseable> implements AutoCloseable {
    private final T resource;

    private Held(T resource) {
      this.resource = resource;
    }

    public T get() {
      return resource;
    }

    @Override
    public void close() {
      if (owned.remove(resource)) {
        stop(resource);
      }
    }
  }

  private final Deque<AutoCloseable> owned = new ConcurrentLinkedDeque<>();
  private final Consumer<String> warn;
  private volatile boolean closing;
  private volatile boolean abandoned;

  /** Takes who hears of what cannot be closed. */
  public Resources(Consumer<String> warn) {
    this.warn = warn;
  }

  public <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    return resource;
  }

  /** Fails if the end has begun, since that may be waiting for the caller. */
  public <T extends AutoCloseable> Held<T> hold(T resource) {
    Held<T> held = new Held<>(own(resource));
    if (closing) {
      held.close();
      throw Failure.outside("Spillway is stopping");
    }
    return held;
  }

  public boolean isClosing() {
    return closing;
  }

  boolean isAbandoned() {
    return abandoned;
  }

  /** Closes all in a hurry, as after a signal. */
  public void abandon() {
    abandoned = true;
    close();
  }

  @Override
  public synchronized void close() {
    closing = true;
    // An interrupt that is still pending would cut every stop short.
    boolean interrupted = Thread.interrupted();
    for (AutoCloseable resource; (resource = owned.poll()) != null; ) {
      stop(resource);
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void stop(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Exception e) {
      warn.accept("While stopping: " + Failure.reason(e));
    }
  }
}
