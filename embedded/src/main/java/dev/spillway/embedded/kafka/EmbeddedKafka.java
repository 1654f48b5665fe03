package dev.spillway.embedded.kafka;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.embedded.lease.Keeper;
import dev.spillway.embedded.lease.LockFile;
import dev.spillway.embedded.lease.OutOfReach;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.embedded.lease.ProcessLeases;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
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

  /** How long an owner that does not answer may take to let go. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private static final ProcessLeases<EmbeddedKafka> LEASES = new ProcessLeases<>();

  private final Path folder;
  private final Ports ports;
  private final LockFile locks;
  private final String servers;
  private final Keeper keeper;
  private volatile @Nullable Broker broker;

  private EmbeddedKafka(Path folder, LockFile locks) throws IOException, InterruptedException {
    this.folder = folder.toRealPath();
    this.ports = new Ports(folder.resolve(PORTS));
    this.locks = locks;
    FileLock turn = locks.awaitTurn();
    boolean inCompany = locks.joinNetwork();
    startUnlessRunning();
    if (!inCompany) {
      awaitAnswer();
    }
    // After a failure the turn ends with the other locks, so that nobody finds those without it.
    turn.release();
    this.servers = Ports.HOST + ":" + ports.last().get(0);
    this.keeper = new Keeper("kafka", this::revive);
  }

  /** Finds the home's broker, or starts it. Each call needs one {@link #close}. */
  public static EmbeddedKafka use(Home home) throws InterruptedException {
    Path folder = home.folder("kafka");
    try {
      return LEASES.join(
          folder.toRealPath(),
          () -> {
            LockFile locks = new LockFile(folder.resolve("lock"));
            try {
              return new EmbeddedKafka(folder, locks);
            } catch (IOException | InterruptedException | RuntimeException e) {
              locks.close();
              throw e;
            }
          });
    } catch (OutOfReach e) {
      throw e.explain("Kafka broker", home, KnownSettings.KAFKA_BOOTSTRAP_SERVERS);
    } catch (IOException e) {
      throw Failure.outside(
          "cannot start the embedded Kafka broker (see " + home.logFile() + ")", e);
    }
  }

  /** Where the home's broker listens, if it is running within reach. */
  public static Optional<String> runningAt(Home home) throws IOException {
    Path folder = home.path().resolve("kafka");
    List<Integer> ports = new Ports(folder.resolve(PORTS)).last();
    return answers(folder, ports) ? Optional.of(Ports.HOST + ":" + ports.get(0)) : Optional.empty();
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
    LEASES.leave(folder, this::end);
  }

  private void end() throws IOException {
    keeper.close();
    try (locks) {
      Broker own = broker;
      if (own != null) {
        own.close();
      }
    }
  }

  private static boolean answers(Path folder, List<Integer> ports) throws IOException {
    return !ports.isEmpty() && ClusterId.answersAt(Broker.dataIn(folder), ports.get(0));
  }

  /**
   * An owner of release 0.1.0 joins no network, so only its answer shows that it is in this one.
   */
  private void awaitAnswer() throws IOException, InterruptedException {
    Instant deadline = Instant.now().plus(PATIENCE);
    while (broker == null && !answers(folder, ports.last())) {
      if (Instant.now().isAfter(deadline)) {
        throw new OutOfReach();
      }
      Thread.sleep(100);
      startUnlessRunning();
    }
  }

  private void revive() throws IOException, InterruptedException {
    if (broker == null) {
      FileLock turn = locks.awaitTurn();
      try (turn) {
        startUnlessRunning();
      }
    }
  }

  /** To be called during a turn. */
  private void startUnlessRunning() throws IOException {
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
