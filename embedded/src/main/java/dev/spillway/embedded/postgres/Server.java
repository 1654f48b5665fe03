package dev.spillway.embedded.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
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

  private final Path folder;
  private final Path data;
  private final Path passwordFile;

  Server(Path folder) {
    this.folder = folder;
    this.data = folder.resolve("data");
    this.passwordFile = folder.resolve("password");
  }

  Path passwordFile() {
    return passwordFile;
  }

  /** The server's port, if its process is alive and is not shutting down. */
  OptionalInt port() throws IOException {
    List<String> lines = pidFile();
    return isAlive(lines) && !lines.contains("stopping")
        ? OptionalInt.of(Integer.parseInt(lines.get(3)))
        : OptionalInt.empty();
  }

  /**
   * Returns when the server takes connections. One that a killed process left running is adopted.
   */
  int startUnlessRunning() throws IOException, InterruptedException {
    for (Instant deadline = Instant.now().plus(PATIENCE); ; Thread.sleep(50)) {
      List<String> lines = pidFile();
      if (!isAlive(lines)) {
        try {
          start();
        } catch (IOException e) {
          if (!Files.exists(data) || Instant.now().isAfter(deadline)) {
            throw e;
          }
        }
      } else if (lines.stream().anyMatch(line -> line.strip().equals("ready"))) {
        return Integer.parseInt(lines.get(3));
      }
    }
  }

  void stop() throws IOException, InterruptedException {
    List<String> lines = pidFile();
    if (isAlive(lines)) {
      Programs programs = new Programs(folder);
      programs.run(data, "pg_ctl", "stop", "-D", programs.here(), "--mode=fast", "--timeout=600");
    }
  }

  private void start() throws IOException, InterruptedException {
    Programs programs = new Programs(folder);
    if (!Files.exists(data)) {
      create(programs);
    }
    // Its process is gone, but the number may be another's by now, which PostgreSQL would mistake.
    Files.deleteIfExists(data.resolve("postmaster.pid"));
    Path log = data.resolve(LOG);
    if (Files.exists(log) && Files.size(log) > 10 << 20) {
      Files.delete(log);
    }
    int port = new Ports(folder.resolve("port")).choose(1).get(0);
    try {
      programs.run(
          data,
          "pg_ctl",
          "start",
          "-D",
          programs.here(),
          "-l",
          LOG,
          "-o",
          "-p " + port,
          "--timeout=3600");
    } catch (IOException e) {
      throw new IOException(lastComplaint(log).orElse(Failure.reason(e)), e);
    }
  }

  /** Builds the data under another name, so that a crash leaves no half-made server. */
  private void create(Programs programs) throws IOException, InterruptedException {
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

  /** Its lines are the process id, the folder, the start time, the port, and last the state. */
  private List<String> pidFile() throws IOException {
    try {
      return Files.readAllLines(data.resolve("postmaster.pid"), ISO_8859_1);
    } catch (NoSuchFileException stopped) {
      return List.of();
    }
  }

  private static boolean isAlive(List<String> pidFile) {
    return pidFile.size() > 3
        && pidFile.get(0).matches("[0-9]{1,18}")
        && ProcessHandle.of(Long.parseLong(pidFile.get(0)))
            .flatMap(process -> process.info().commandLine())
            .filter(line -> line.contains("postgres") && line.endsWith("-p " + pidFile.get(3)))
            .isPresent();
  }
}
