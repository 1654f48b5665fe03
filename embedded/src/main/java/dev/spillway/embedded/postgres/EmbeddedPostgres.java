package dev.spillway.embedded.postgres;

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
import java.util.Optional;

/** A lease on a home's PostgreSQL. The first lease starts the server, and the last one stops it. */
public final class EmbeddedPostgres implements AutoCloseable {
  private static final String FOLDER = "postgres";

  private static final ProcessLeases<EmbeddedPostgres> LEASES = new ProcessLeases<>();

  private final Path folder;
  private final Server server;
  private final LockFile locks;
  private final FileLock lease;
  private final String url;
  private final String password;
  private final Keeper keeper;

  private EmbeddedPostgres(Path folder, LockFile locks) throws IOException, InterruptedException {
    this.folder = folder.toRealPath();
    this.server = new Server(folder);
    this.locks = locks;
    FileLock turn = locks.awaitTurn();
    locks.joinNetwork();
    this.lease = locks.share();
    this.url = urlAt(server.startUnlessRunning());
    // After a failure the turn ends with the other locks, so that nobody finds those without it.
    turn.release();
    this.password = Files.readString(server.passwordFile()).strip();
    this.keeper = new Keeper("postgres", this::revive);
  }

  /** Finds the home's server, or starts it. Each call needs one {@link #close}. */
  public static EmbeddedPostgres use(Home home) throws InterruptedException {
    Path folder = home.folder(FOLDER);
    try {
      return LEASES.join(
          folder.toRealPath(),
          () -> {
            LockFile locks = new LockFile(folder.resolve("lock"));
            try {
              return new EmbeddedPostgres(folder, locks);
            } catch (IOException | InterruptedException | RuntimeException e) {
              locks.close();
              throw e;
            }
          });
    } catch (OutOfReach e) {
      throw e.explain("PostgreSQL", home, KnownSettings.DATABASE_URL);
    } catch (IOException e) {
      throw Failure.outside("cannot start the embedded PostgreSQL", e);
    }
  }

  /** Whether one has ever been started in a home. */
  public static boolean hasData(Home home) {
    return Files.exists(home.path().resolve(FOLDER));
  }

  /** The URL of the home's server, if it is running within reach. */
  public static Optional<String> runningAt(Home home) throws IOException {
    return new Server(home.path().resolve(FOLDER))
        .port().stream().mapToObj(EmbeddedPostgres::urlAt).findFirst();
  }

  /** The JDBC URL, with the user but without the password. */
  public String url() {
    return url;
  }

  public String password() {
    return password;
  }

  @Override
  public void close() throws IOException {
    LEASES.leave(folder, this::end);
  }

  private void end() throws IOException {
    keeper.close();
    try (locks) {
      locks.awaitTurn();
      lease.release();
      if (locks.tryAlone().isPresent()) {
        server.stop();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void revive() throws IOException, InterruptedException {
    FileLock turn = locks.awaitTurn();
    try (turn) {
      if (server.takenPort().isEmpty()) {
        server.startUnlessRunning();
      }
    }
  }

  private static String urlAt(int port) {
    return "jdbc:postgresql://"
        + Ports.HOST
        + ":"
        + port
        + "/postgres?user="
        + Server.USER
        + "&sslmode=disable";
  }
}
