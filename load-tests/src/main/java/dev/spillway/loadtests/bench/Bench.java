package dev.spillway.loadtests.bench;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A scratch folder with a home whose services are running, and a way to time commands against them.
 */
final class Bench implements AutoCloseable {
  private static final Duration TIME_OUT = Duration.ofMinutes(30);

  private static final Path ROOT = Path.of(System.getProperty("spillway.root"));

  private final Path folder;
  private final Home home;
  private final EmbeddedPostgres postgres;
  private final EmbeddedKafka kafka;

  Bench() throws IOException, InterruptedException {
    this.folder = Files.createTempDirectory("spillway-bench");
    this.home = new Home(folder.resolve("home"));
    this.postgres = EmbeddedPostgres.use(home);
    this.kafka = EmbeddedKafka.use(home);
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  /**
   * Runs the checkout's launcher with a heap of 512 MB, and returns the seconds from start to exit.
   */
  double spillway(String... arguments) throws IOException, InterruptedException {
    return spillway(0, arguments);
  }

  /** The same, for a command that should end with this status. */
  double spillway(int status, String... arguments) throws IOException, InterruptedException {
    return time(launcher(arguments), status);
  }

  /** Starts a standing command, for the caller to end. */
  Process start(String... arguments) throws IOException {
    return launcher(arguments)
        .redirectErrorStream(true)
        .redirectOutput(file("standing.log").toFile())
        .start();
  }

  String kafkaServers() {
    return kafka.servers();
  }

  void build(Peer peer) throws IOException, InterruptedException {
    time(peer.build(ROOT), 0);
  }

  /** Runs a peer, and returns the seconds from start to exit. */
  double load(Peer peer, Path xml) throws IOException, InterruptedException {
    return time(
        peer.load(ROOT, xml, postgres.url(), postgres.password()).directory(folder.toFile()), 0);
  }

  private ProcessBuilder launcher(String... arguments) {
    Path launcher = ROOT.resolve("spillway");
    ProcessBuilder command =
        new ProcessBuilder(
            Stream.concat(Stream.of(launcher.toString()), Stream.of(arguments)).toList());
    command
        .environment()
        .keySet()
        .removeIf(
            name -> name.startsWith("LAUNCH_") || name.matches("SPILLWAY_(DATABASE|KAFKA)_.*"));
    command.environment().put(Home.VARIABLE, home.path().toString());
    command.environment().merge("JAVA_OPTS", "-Xmx512m", (given, heap) -> heap + " " + given);
    return command;
  }

  /** Runs one command of psql, and returns the seconds from start to exit. */
  double psql(String sql) throws IOException, InterruptedException {
    ProcessBuilder command =
        new ProcessBuilder(
            "psql",
            "--no-psqlrc",
            "--quiet",
            "--command",
            sql,
            postgres.url().replace("jdbc:", ""));
    command.environment().put("PGPASSWORD", postgres.password());
    command.environment().put("PGCLIENTENCODING", "UTF8");
    return time(command, 0);
  }

  /** The file with the last command's standard output. */
  Path lastOutput() {
    return file("command.out");
  }

  /** Runs SQL, and returns the first value of its result, if it has one. */
  String sql(String sql) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(postgres.url(), null, postgres.password());
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "";
    }
  }

  @Override
  public void close() throws IOException {
    try (postgres) {
      kafka.close();
    }
    PrivateFiles.deleteTree(folder);
  }

  static double median(List<Double> seconds) {
    List<Double> sorted = seconds.stream().sorted().toList();
    return (sorted.get(sorted.size() / 2) + sorted.get((sorted.size() - 1) / 2)) / 2;
  }

  static void say(String format, Object... values) {
    System.out.println(new Formatter(Locale.ROOT).format(format, values));
  }

  private double time(ProcessBuilder command, int status) throws IOException, InterruptedException {
    Path log = file("command.log");
    long startedAt = System.nanoTime();
    Process process =
        command.redirectError(log.toFile()).redirectOutput(lastOutput().toFile()).start();
    if (!process.waitFor(TIME_OUT.toSeconds(), TimeUnit.SECONDS) || process.exitValue() != status) {
      process.destroy();
      throw new IOException(command.command() + " failed:\n" + Files.readString(log));
    }
    return (System.nanoTime() - startedAt) / 1e9;
  }
}
