package dev.spillway.embedded.lease;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The system counts locks by process, so all users of a service in one process share one lease. */
public final class ProcessLeases<T> {
  /** Takes the process's lease. */
  @FunctionalInterface
  public interface Start<T> {
    T run() throws IOException, InterruptedException;
  }

  private final class Users {
    @Nullable T lease;
    int count;
  }

  private final Map<Path, Users> byFolder = new ConcurrentHashMap<>();

  /** Adds a user to the service in a folder, which is given by its real path. */
  public T join(Path folder, Start<T> start) throws IOException, InterruptedException {
    Users users = byFolder.computeIfAbsent(folder, unused -> new Users());
    synchronized (users) {
      T lease = users.lease == null ? start.run() : users.lease;
      users.lease = lease;
      users.count++;
      return lease;
    }
  }

  /** Takes a user away, and ends the lease if that was the last. */
  public void leave(Path folder, Closeable end) throws IOException {
    Users users = requireNonNull(byFolder.get(folder));
    synchronized (users) {
      if (users.count > 0 && --users.count == 0) {
        users.lease = null;
        end.close();
      }
    }
  }
}
