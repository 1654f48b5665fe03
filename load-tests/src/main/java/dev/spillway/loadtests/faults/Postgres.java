package dev.spillway.loadtests.faults;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.loadtests.rig.Link;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;

/** The cluster's database server, which indexers reach through a link. */
final class Postgres implements AutoCloseable {
  final Member process;
  final Link link;

  /** All that the server writes is in here. */
  final Path folder;

  private final Home home;
  private final int port;

  Postgres(Path parent) throws IOException {
    this.home = new Home(parent.resolve("services"));
    this.folder = home.folder("postgres");
    this.process =
        new Member(
            "database", parent, Map.of(), ServiceProcess.class, "postgres", home.path().toString());
    this.port = new Ports(parent.resolve("database-port")).choose(1).get(0);
    this.link = new Link(0, port);
  }

  /** Starts it for the first time, on the port that the link leads to. */
  void start() throws IOException {
    Files.writeString(folder.resolve("port"), port + "\n");
    process.start();
  }

  /**
   * Gets the running server ready for a disk of its own: it writes its log elsewhere, so that it
   * can say that the disk is full, and keeps less of its WAL in memory.
   */
  void prepareForFullDisk() throws IOException, SQLException {
    sql("postgres", "alter system set max_wal_size = '256MB'");
    sql("postgres", "alter system set log_line_prefix = '%m [%p] %a '");
    kill();
    Files.setPosixFilePermissions(home.path(), PosixFilePermissions.fromString("rwx--x--x"));
    Files.setPosixFilePermissions(
        Files.createFile(log()), PosixFilePermissions.fromString("rw-rw-rw-"));
    Path data = folder.resolve("data");
    Files.delete(data.resolve("server.log"));
    Files.createSymbolicLink(data.resolve("server.log"), data.relativize(log()));
    process.start();
  }

  /** How often a full disk has failed a write of Spillway's, or has stopped the server. */
  long complaintsOfSpace() throws IOException {
    return Files.readString(log(), ISO_8859_1)
        .lines()
        .filter(line -> line.matches(".*(] spillway|PANIC).*No space left on device.*"))
        .count();
  }

  String direct(String database) {
    return url(port, database);
  }

  String linked(String database) {
    return url(link.port(), database);
  }

  String password() throws IOException {
    return Files.readString(folder.resolve("password")).strip();
  }

  /** Runs SQL, and returns the first value of its result, if it has one. */
  String sql(String database, String sql) throws IOException, SQLException {
    try (Connection connection = DriverManager.getConnection(direct(database), null, password());
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "";
    }
  }

  /** Kills the server with all its sessions, and the process that would start it again. */
  void kill() throws IOException {
    process.kill();
    if (EmbeddedPostgres.runningAt(home).isPresent()) {
      String pid = Files.readAllLines(folder.resolve("data/postmaster.pid")).get(0);
      ProcessHandle server = ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
      List<ProcessHandle> sessions = server.children().toList();
      server.destroyForcibly();
      sessions.forEach(ProcessHandle::destroyForcibly);
    }
  }

  @Override
  public void close() throws IOException {
    link.close();
    kill();
  }

  private Path log() {
    return home.path().resolve("server.log");
  }

  private static String url(int port, String database) {
    return "jdbc:postgresql://%s:%d/%s?user=spillway&sslmode=disable"
        .formatted(Ports.HOST, port, database);
  }
}
