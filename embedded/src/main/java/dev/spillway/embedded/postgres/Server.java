package dev.spillway.embedded.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.embedded.lease.OutOfReach;
import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Creates, starts and stops the server of one folder. The caller sees that only one does so at a
 * time.
 */
final class Server {
  static final String USER = "spillway";

  private static final String TUNING =
      """

      # Spillway's choices. They can be changed here, or with ALTER SYSTEM.
      listen_addresses = '127.0.0.1'
      unix_socket_directories = ''
      timezone = 'UTC'
      shared_buffers = 256MB
      max_wal_size = 4GB
      log_min_error_statement = panic
      log_checkpoints = off
      """;

  private static final String LOG = "server.log";

  /**
   * The children of a server that was killed take a moment to notice, and hold its memory till
   * then.
   */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  /** How long the processes of a container that has just been killed may take to go. */
  private static final Duration LAST_BREATH = Duration.ofSeconds(2);

  /** How long a server may take to recover, or to write its last checkpoint. */
  private static final Duration LONGEST_CHANGE = Duration.ofHours(1);

  private final Path folder;
  private final Path data;
  private final Path passwordFile;
  private final ServerLock lock;

  Server(Path folder) {
    this.folder = folder;
    this.data = folder.resolve("data");
    this.passwordFile = folder.resolve("password");
    this.lock = new ServerLock(folder.resolve("server.lock"), data);
  }

  Path passwordFile() {
    return passwordFile;
  }

  /** The server's port, if it takes connections there from this process. */
  OptionalInt port() throws IOException {
    return whereabouts().isReachable() ? takenPort() : OptionalInt.empty();
  }

  /** The port that the server has called ready, if anything listens there. This starts no shell. */
  OptionalInt takenPort() throws IOException {
    return PidFile.in(data).filter(PidFile::isReady).stream()
        .mapToInt(PidFile::port)
        .filter(port -> !Ports.isFree(port))
        .findFirst();
  }

  /**
   * Returns when the server takes connections. One that a killed process left running is adopted.
   */
  int startUnlessRunning() throws IOException, InterruptedException {
    for (Instant begun = Instant.now(); ; Thread.sleep(50)) {
      Duration waited = Duration.between(begun, Instant.now());
      switch (whereabouts()) {
        case NOWHERE -> {
          try {
            start();
          } catch (IOException e) {
            if (!Files.exists(data) || waited.compareTo(PATIENCE) > 0) {
              throw e;
            }
          }
        }
        case HERE, SAME_NETWORK -> checkPatience(waited);
        case ELSEWHERE -> {
          if (waited.compareTo(LAST_BREATH) > 0) {
            throw new OutOfReach();
          }
        }
        case UNKNOWN ->
            throw new IOException(
                "an earlier release has left "
                    + data.resolve(PidFile.NAME)
                    + ", and this system cannot tell whether that server still runs"
                    + "\nIf no other container or machine uses this home, delete that file.");
      }
      OptionalInt port = port();
      if (port.isPresent()) {
        return port.getAsInt();
      }
    }
  }

  /**
   * Stops the server if its process id surely names it: only the process that wrote the id holds
   * the port. Any other is left running, for the next command to adopt.
   */
  void stop() throws IOException {
    if (whereabouts() == Whereabouts.HERE && takenPort().isPresent()) {
      Programs programs = new Programs(folder);
      programs.run(data, "pg_ctl", "stop", "-D", programs.here(), "--mode=fast", "--timeout=600");
    }
  }

  private Whereabouts whereabouts() throws IOException {
    Whereabouts holders = lock.holders();
    Optional<PidFile> pidFile = PidFile.in(data);
    if (holders != Whereabouts.NOWHERE || pidFile.isEmpty()) {
      return holders;
    }
    Whereabouts found = UnlockedServer.find(new Programs(folder), data, pidFile.get(), LOG);
    return found == Whereabouts.UNKNOWN && lock.coversLastStart() ? Whereabouts.NOWHERE : found;
  }

  private void checkPatience(Duration waited) throws IOException {
    boolean changing = PidFile.in(data).filter(file -> !file.isReady()).isPresent();
    if (waited.compareTo(changing ? LONGEST_CHANGE : PATIENCE) > 0 && takenPort().isEmpty()) {
      throw new IOException(
          "processes of its last run still work in "
              + data
              + ", but take no connections\nWait for them to end, or end them.");
    }
  }

  private void start() throws IOException {
    Programs programs = new Programs(folder);
    if (!Files.exists(data)) {
      create(programs);
    }
    Path log = data.resolve(LOG);
    if (Files.exists(log) && Files.size(log) > 10 << 20) {
      Files.delete(log);
    }
    int port = new Ports(folder.resolve("port")).choose(1).get(0);
    // Release 0.1.0 knows a running server by the port at the end of its command line.
    String options = "-c " + ServerLock.MARK + " -p " + port;
    try {
      lock.startUnder(
              programs.command(
                  "pg_ctl",
                  "start",
                  "-D",
                  programs.here(),
                  "-l",
                  LOG,
                  "-o",
                  options,
                  "--timeout=3600"))
          .check("pg_ctl");
    } catch (IOException e) {
      throw new IOException(lastComplaint(log).orElse(Failure.reason(e)), e);
    }
  }

  /** Builds the data under another name, so that a crash leaves no half-made server. */
  private void create(Programs programs) throws IOException {
    try (DirectoryStream<Path> leftovers = Files.newDirectoryStream(folder, "draft*")) {
      for (Path leftover : leftovers) {
        // The initdb of a killed process may be writing there yet.
        PrivateFiles.deleteIfPossible(leftover);
      }
    }
    byte[] secret = new byte[24];
    new SecureRandom().nextBytes(secret);
    PrivateFiles.replace(passwordFile, HexFormat.of().formatHex(secret) + "\n");
    Path draft = programs.give(Files.createTempDirectory(folder, "draft"));
    Path copy =
        programs.give(
            Files.writeString(
                Files.createTempFile(folder, "draft", ""), Files.readString(passwordFile)));
    try {
      programs.run(
          draft,
          "initdb",
          "-D",
          programs.here(),
          "--username=" + USER,
          "--pwfile=../" + copy.getFileName(),
          "--auth=scram-sha-256",
          // Stretching adds nothing to 192 random bits, and would slow every connection.
          "--set=scram_iterations=1",
          "--encoding=UTF8",
          "--locale=C",
          "--locale-provider=builtin",
          "--builtin-locale=C.UTF-8");
    } finally {
      Files.delete(copy);
    }
    Files.writeString(
        draft.resolve("postgresql.conf"),
        TUNING,
        StandardOpenOption.APPEND,
        StandardOpenOption.SYNC);
    Files.move(draft, data, StandardCopyOption.ATOMIC_MOVE);
  }

  private static Optional<String> lastComplaint(Path log) throws IOException {
    String text = Files.exists(log) ? new String(Files.readAllBytes(log), UTF_8) : "";
    return text.lines()
        .filter(line -> line.matches(".*(FATAL|PANIC):.*"))
        .reduce((earlier, later) -> later)
        .map(line -> line + " (see " + log + ")");
  }
}
