package dev.spillway.embedded.kafka;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.embedded.lease.Keeper;
import dev.spillway.embedded.lease.LockFile;
import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The use of a home's broker. It runs in the first process that needs it; when that one goes, one
 * of the others starts it again on the same ports.
 */
public final class EmbeddedKafka implements AutoCloseable {
  private static final String PORTS = "ports";

  private final Path folder;
  private final Ports ports;
  private final LockFile locks;
  private final String servers;
  private final Keeper keeper;
  private volatile @Nullable Broker broker;

  private EmbeddedKafka(Path folder, LockFile locks) throws IOException, InterruptedException {
    this.folder = folder;
    this.ports = new Ports(folder.resolve(PORTS));
    this.locks = locks;
    startUnlessRunning();
    this.servers = Ports.HOST + ":" + ports.last().get(0);
    this.keeper = new Keeper("kafka", this::startUnlessRunning);
  }

  /** Finds the home's broker, or starts it. A process may hold one of these for each home. */
  public static EmbeddedKafka use(Home home) throws InterruptedException {
    Path folder = home.folder("kafka");
    try {
      LockFile locks = new LockFile(folder.resolve("lock"));
      try {
        return new EmbeddedKafka(folder, locks);
      } catch (IOException | InterruptedException | RuntimeException e) {
        locks.close();
        throw e;
      }
    } catch (IOException e) {
      throw Failure.outside(
          "cannot start the embedded Kafka broker (see " + home.logFile() + ")", e);
    }
  }

  /** Where the home's broker listens, if it is running. */
  public static Optional<String> runningAt(Home home) throws IOException {
    return new Ports(home.path().resolve("kafka").resolve(PORTS))
        .last().stream()
            .findFirst()
            .filter(port -> !Ports.isFree(port))
            .map(port -> Ports.HOST + ":" + port);
  }

  /** Whether the home's broker has ever run. */
  public static boolean hasData(Home home) {
    return Files.exists(home.path().resolve("kafka").resolve(PORTS));
  }

  public String servers() {
    return servers;
  }

  @Override
  public void close() throws IOException {
    keeper.close();
    try (locks) {
      Broker own = broker;
      if (own != null) {
        own.close();
      }
    }
  }

  private void startUnlessRunning() throws IOException, InterruptedException {
    if (broker != null) {
      return;
    }
    FileLock turn = locks.awaitTurn();
    try (turn) {
      Optional<FileLock> ownership = locks.tryAlone();
      if (ownership.isPresent()) {
        try {
          List<Integer> chosen = ports.choose(2);
          broker = new Broker(folder, chosen.get(0), chosen.get(1), Map.of());
        } finally {
          if (broker == null) {
            ownership.get().release();
          }
        }
      }
    }
  }
}
