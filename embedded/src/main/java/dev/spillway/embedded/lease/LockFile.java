package dev.spillway.embedded.lease;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.UUID;

/**
 * The locks about one service. They end with their process, however it ends. A process may open
 * each lock file only once at a time: closing any channel to a file ends all of its locks on that
 * file.
 */
public final class LockFile implements Closeable {
  private static final int TURN = 0;
  private static final int USE = 1;

  /** From here on, each network has a byte, which its users lock together. */
  private static final long FIRST_NETWORK = 16;

  private static final long NETWORKS = 1L << 48;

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

  /**
   * Joins the service's users until this file is closed; to be called during a turn. They must all
   * have the same loopback, because any of them may come to start the service there.
   *
   * @return whether there are others
   */
  public boolean joinNetwork() throws IOException {
    UUID network = UUID.nameUUIDFromBytes(Namespaces.own().network().getBytes(UTF_8));
    long own = FIRST_NETWORK + 1 + Math.floorMod(network.getLeastSignificantBits(), NETWORKS);
    if (isLocked(FIRST_NETWORK, own - FIRST_NETWORK) || isLocked(own + 1, NETWORKS)) {
      throw new OutOfReach();
    }
    boolean others = isLocked(own, 1);
    channel.lock(own, 1, true);
    return others;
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

  private boolean isLocked(long position, long size) throws IOException {
    try (FileLock probe = channel.tryLock(position, size, false)) {
      return probe == null;
    }
  }
}
