package dev.spillway.embedded.lease;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;

/**
 * The locks about one service. They end with their process, however it ends. A process may open
 * each lock file only once at a time: closing any channel to a file ends all of its locks on that
 * file.
 */
public final class LockFile implements Closeable {
  private static final int TURN = 0;
  private static final int USE = 1;

  private final FileChannel channel;

  public LockFile(Path file) throws IOException {
    this.channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
  }

  /**
   * Waits for the turn to start or stop the service. It polls, because the system sees processes
   * and not threads, and so would take some waits for two services to be a deadlock.
   */
  public FileLock awaitTurn() throws IOException, InterruptedException {
    while (true) {
      FileLock turn = channel.tryLock(TURN, 1, false);
      if (turn != null) {
        return turn;
      }
      Thread.sleep(20);
    }
  }

  /** Takes a lease beside any others. During a turn, nobody can be holding it alone. */
  public FileLock share() throws IOException {
    return channel.lock(USE, 1, true);
  }

  /** Takes the lease alone, if nobody else has it. */
  public Optional<FileLock> tryAlone() throws IOException {
    return Optional.ofNullable(channel.tryLock(USE, 1, false));
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
