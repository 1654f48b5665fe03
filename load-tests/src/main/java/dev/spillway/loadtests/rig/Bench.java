package dev.spillway.loadtests.rig;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.home.Home;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import dev.spillway.loadtests.generate.Digest;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A scratch folder with a home, and a way to time the checkout's launcher and other commands. */
public final class Bench implements AutoCloseable {
  public static final String JAVA =
      Path.of(System.getProperty("java.home"), "bin", "java").toString();

  private static final Duration TIME_OUT = Duration.ofMinutes(30);

  private final Path folder = Files.createTempDirectory("spillway-bench");
  private final Home home = new Home(folder.resolve("home"));
  private final Map<String, String> settings =
      new HashMap<>(Map.of(Home.VARIABLE, home.path().toString()));
  private final Deque<AutoCloseable> owned = new ConcurrentLinkedDeque<>();
  private final Thread onSignal = new Thread(this::tearDown);
  private @Nullable StockBroker broker;
  private @Nullable Path standingLog;

  /** Creates a bench on which each command starts the embedded services that it needs. */
  public Bench() throws IOException {
    owned.push(() -> PrivateFiles.deleteTree(folder));
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** The checkout. */
  public static Path root() {
    return Path.of(System.getProperty("spillway.root"));
  }

  /** Starts a broker and a PostgreSQL with their stock settings, for all later commands to use. */
  public void startStockServices() throws IOException, InterruptedException, SQLException {
    Home database = new Home(folder.resolve("database"));
    try (EmbeddedPostgres tuned = EmbeddedPostgres.use(database)) {
      use(tuned);
      sql("alter system set shared_buffers = '128MB'");
      sql("alter system set max_wal_size = '1GB'");
    }
    use(own(EmbeddedPostgres.use(database)));
    broker = own(new StockBroker(folder.resolve("broker")));
    broker.start();
    settings.put("SPILLWAY_KAFKA_BOOTSTRAP_SERVERS", broker.servers());
  }

  /** The variables that make a command use this bench's home and services. */
  public Map<String, String> settings() {
    return Map.copyOf(settings);
  }

  /** Sets a variable for all later commands. */
  public void set(String variable, String value) {
    settings.put(variable, value);
  }

  /** Where the last standing command has its metrics. */
  public URI metricsUrl() throws IOException {
    return URI.create(
        Files.readString(requireNonNull(standingLog))
            .replaceFirst("(?s).*see (\\S+/metrics).*", "$1"));
  }

  public ProcessHandle broker() {
    return requireNonNull(broker).process();
  }

  public ProcessHandle postgres() throws IOException {
    String pid = Files.readAllLines(folder.resolve("database/postgres/data/postmaster.pid")).get(0);
    return ProcessHandle.of(Long.parseLong(pid)).orElseThrow();
  }

  public Path file(String name) {
    return folder.resolve(name);
  }

  /** Runs the launcher with a heap of 512 MB, and returns the seconds from start to exit. */
  public double spillway(String... arguments) throws IOException, InterruptedException {
    return spillway(0, arguments);
  }

  /** The same, for a command that should end with this status. */
  public double spillway(int status, String... arguments) throws IOException, InterruptedException {
    return time(launcher("-Xmx512m", arguments), status);
  }

  /** The same, with another launcher. */
  public double spillway(Path launcher, String... arguments)
      throws IOException, InterruptedException {
    ProcessBuilder command = launcher("-Xmx512m", arguments);
    command.command().set(0, launcher.toString());
    return time(command, 0);
  }

  /** Starts a standing command, which ends with the bench, and returns when it is ready. */
  public ProcessHandle stand(String role, String heap) throws IOException, InterruptedException {
    Path log = Files.createTempFile(folder, role, ".log");
    standingLog = log;
    Process process =
        launcher(heap, role).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    own(
        () -> {
          if (!process.isAlive()) {
            System.err.println("The " + role + " has ended by itself:\n" + Files.readString(log));
          }
          end(process);
        });
    for (; !Files.readString(log).contains("ready, with Kafka"); Thread.sleep(100)) {
      if (!process.isAlive()) {
        throw new IOException("cannot start the " + role);
      }
    }
    return process.toHandle();
  }

  /** The link that the last standing command has printed. */
  public String consoleLink() throws IOException {
    return Files.readString(requireNonNull(standingLog))
        .replaceFirst("(?s).*The console is at (\\S+).*", "$1");
  }

  /** Runs one command of psql, and returns the seconds from start to exit. */
  public double psql(String sql) throws IOException, InterruptedException {
    return time(new ProcessBuilder("psql", "--no-psqlrc", "--quiet", "--command", sql, psqlUrl()));
  }

  /** The stock database's URL as psql takes it. */
  public String psqlUrl() {
    return url().replace("jdbc:", "");
  }

  /** The stock database's JDBC URL. */
  public String url() {
    return requireNonNull(settings.get("SPILLWAY_DATABASE_URL"));
  }

  /** Runs a command that finds the password in PGPASSWORD, and returns the seconds to its exit. */
  public double time(ProcessBuilder command) throws IOException, InterruptedException {
    command.environment().put("PGPASSWORD", password());
    command.environment().put("PGCLIENTENCODING", "UTF8");
    return time(command, 0);
  }

  /** The file with the last command's standard output. */
  public Path lastOutput() {
    return file("command.out");
  }

  /** Runs SQL on the stock database, and returns the first value of its result, if it has one. */
  public String sql(String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url(), null, password());
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "";
    }
  }

  /** Fails unless the texts of a query on the stock database are those that were generated. */
  public void expect(Digest expected, String query) throws SQLException {
    String stored = sql(Digest.of(query));
    if (!stored.equals(expected.toString())) {
      throw new IllegalStateException(
          "the rows and their hash are " + stored + ", not " + expected);
    }
  }

  @Override
  public void close() {
    tearDown();
    Runtime.getRuntime().removeShutdownHook(onSignal);
  }

  /** Has something closed with the bench, before all that was started earlier. */
  public <T extends AutoCloseable> T own(T part) {
    owned.push(part);
    return part;
  }

  private synchronized void tearDown() {
    for (AutoCloseable part; (part = owned.poll()) != null; ) {
      try {
        part.close();
      } catch (Exception e) {
        System.err.println("While stopping: " + Failure.reason(e));
      }
    }
  }

  private void use(EmbeddedPostgres postgres) {
    settings.put("SPILLWAY_DATABASE_URL", postgres.url());
    settings.put("SPILLWAY_DATABASE_PASSWORD", postgres.password());
  }

  private String password() {
    return requireNonNull(settings.get("SPILLWAY_DATABASE_PASSWORD"));
  }

  /** The user's own services and folders stay out of it; settings that tune are passed on. */
  private ProcessBuilder launcher(String heap, String... arguments) {
    ProcessBuilder command =
        new ProcessBuilder(
            Stream.concat(Stream.of(root().resolve("spillway").toString()), Stream.of(arguments))
                .toArray(String[]::new));
    command
        .environment()
        .keySet()
        .removeIf(
            name ->
                name.matches(
                    "LAUNCH_(MODULE|CLASS|CLASSES|ARCHIVE|COMMAND|ROOT)|SPILLWAY_(?!WORKER_|INDEXER_|SPLIT_|TOPICS_PARTITIONS).*"));
    command.environment().putAll(settings);
    command.environment().merge("JAVA_OPTS", heap, (given, own) -> own + " " + given);
    return command;
  }

  private double time(ProcessBuilder command, int status) throws IOException, InterruptedException {
    Path log = file("command.log");
    long startedAt = System.nanoTime();
    Process process =
        command.redirectError(log.toFile()).redirectOutput(lastOutput().toFile()).start();
    own(() -> end(process));
    if (!process.waitFor(TIME_OUT.toSeconds(), TimeUnit.SECONDS) || process.exitValue() != status) {
      throw new IOException(command.command() + " failed:\n" + Files.readString(log));
    }
    return (System.nanoTime() - startedAt) / 1e9;
  }

  private static void end(Process process) throws InterruptedException {
    process.destroy();
    process.waitFor();
  }
}
