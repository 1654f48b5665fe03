package dev.spillway.loadtests.faults;

import static java.util.Objects.requireNonNull;

import dev.spillway.cli.Spillway;
import dev.spillway.common.home.Home;
import dev.spillway.common.topic.Group;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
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
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ConsumerGroupDescription;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Two workers, two indexers, a broker and a database, each a process, all on loopback. */
final class Cluster implements AutoCloseable {
  /** Something that comes true in time. */
  @FunctionalInterface
  interface Condition {
    boolean holds() throws IOException, SQLException;
  }

  private static final Duration PATIENCE = Duration.ofMinutes(4);
  private static final String NAME = "disturbed";

  final Member broker;
  final Member database;
  final List<Member> workers = new ArrayList<>();
  final List<Member> indexers = new ArrayList<>();

  private final Path folder;
  private final Home services;
  private String servers = "";
  private String url = "";
  private String password = "";
  private @Nullable Admin admin;

  Cluster(Path folder) {
    this.folder = folder;
    this.services = new Home(folder.resolve("services"));
    this.broker =
        new Member(
            "broker", folder, Map.of(), ServiceProcess.class, "kafka", services.path().toString());
    this.database =
        new Member(
            "database",
            folder,
            Map.of(),
            ServiceProcess.class,
            "postgres",
            services.path().toString());
  }

  void startServices() throws IOException, InterruptedException {
    broker.start();
    database.start();
    await("the services to start", () -> broker.isReady() && database.isReady());
    servers = EmbeddedKafka.runningAt(services).orElseThrow();
    url = EmbeddedPostgres.runningAt(services).orElseThrow();
    password = Files.readString(services.path().resolve("postgres/password")).strip();
    admin =
        Admin.create(
            Map.of(
                "bootstrap.servers",
                servers,
                "request.timeout.ms",
                3000,
                "default.api.timeout.ms",
                3000,
                "reconnect.backoff.max.ms",
                200));
  }

  /** Small splits and a small backlog keep workers and indexers both in the middle of something. */
  void startRoles() throws IOException, SQLException {
    Map<String, String> environment = new HashMap<>(tenant(NAME));
    environment.putAll(
        Map.of(
            "SPILLWAY_SOURCES_ALLOW",
            folder.toString(),
            "SPILLWAY_SPLIT_SIZE",
            "4MB",
            "SPILLWAY_WORKER_BACKLOG",
            "2MB"));
    Map<String, String> withoutDatabase = new HashMap<>(environment);
    withoutDatabase.put("SPILLWAY_DATABASE_URL", "jdbc:postgresql://127.0.0.1:1/none");
    for (int i = 1; i <= 2; i++) {
      workers.add(
          new Member("worker" + i, folder, withoutDatabase, Spillway.class, "worker").start());
      indexers.add(
          new Member("indexer" + i, folder, environment, Spillway.class, "indexer").start());
    }
  }

  /** The name of the roles' database, and the prefix of their topics. */
  String name() {
    return NAME;
  }

  /** Runs a command on the database and the topics of a name, and returns what it printed. */
  String run(String tenant, String... arguments)
      throws IOException, InterruptedException, SQLException {
    return new Member(arguments[0], folder, tenant(tenant), Spillway.class, arguments)
        .start()
        .output(PATIENCE);
  }

  /** Runs SQL, and returns the first value of its result, if it has one. */
  String sql(String tenant, String sql) throws SQLException {
    try (Connection connection =
            DriverManager.getConnection(
                url.replace("/postgres?", "/" + tenant + "?"), null, password);
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "";
    }
  }

  /** Kills the server with all its sessions, and the process that would start it again. */
  void killDatabase() throws IOException {
    database.kill();
    Path pidFile = services.path().resolve("postgres/data/postmaster.pid");
    if (EmbeddedPostgres.runningAt(services).isPresent()) {
      ProcessHandle server =
          ProcessHandle.of(Long.parseLong(Files.readAllLines(pidFile).get(0))).orElseThrow();
      List<ProcessHandle> sessions = server.children().toList();
      server.destroyForcibly();
      sessions.forEach(ProcessHandle::destroyForcibly);
    }
  }

  /** Whether a group has so many members, who have all its partitions between them. */
  boolean hasSettled(Group group, int members) {
    String name = nameOf(group);
    ConsumerGroupDescription found =
        requireNonNull(Kafka.await(admin().describeConsumerGroups(List.of(name)).all()).get(name));
    return found.members().size() == members
        && (members == 0
            || found.members().stream()
                .allMatch(member -> !member.assignment().topicPartitions().isEmpty()))
        && found.members().stream()
                .mapToInt(member -> member.assignment().topicPartitions().size())
                .sum()
            == (members == 0 ? 0 : partitions(topicOf(group)).size());
  }

  /** Sets the offsets of a group without members to 0. */
  void resetOffsets(Group group) {
    Map<TopicPartition, OffsetAndMetadata> start = new HashMap<>();
    partitions(topicOf(group)).forEach(partition -> start.put(partition, new OffsetAndMetadata(0)));
    Kafka.await(admin().alterConsumerGroupOffsets(nameOf(group), start).all());
  }

  /** Waits for a condition, through outages of the services, and returns how long that took. */
  Duration await(String what, Condition condition) throws IOException, InterruptedException {
    Instant start = Instant.now();
    Exception last = null;
    for (; start.plus(PATIENCE).isAfter(Instant.now()); Thread.sleep(100)) {
      try {
        if (condition.holds()) {
          return Duration.between(start, Instant.now());
        }
      } catch (SQLException | KafkaException away) {
        last = away;
      }
    }
    throw new IllegalStateException(
        "waited in vain for " + what + "; the logs are in " + folder, last);
  }

  @Override
  public void close() throws IOException {
    Stream.of(workers, indexers, List.of(broker)).flatMap(List::stream).forEach(Member::kill);
    killDatabase();
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
  }

  private Map<String, String> tenant(String name) throws SQLException {
    if (sql("postgres", "select datname from pg_database where datname = '" + name + "'")
        .isEmpty()) {
      sql("postgres", "create database " + name);
    }
    return Map.of(
        Home.VARIABLE,
        folder.resolve("home").toString(),
        "SPILLWAY_KAFKA_BOOTSTRAP_SERVERS",
        servers,
        "SPILLWAY_TOPICS_PREFIX",
        name,
        "SPILLWAY_DATABASE_URL",
        url.replace("/postgres?", "/" + name + "?"),
        "SPILLWAY_DATABASE_PASSWORD",
        password);
  }

  private List<TopicPartition> partitions(Topic topic) {
    String name = nameOf(topic);
    return requireNonNull(
            Kafka.await(admin().describeTopics(List.of(name)).allTopicNames()).get(name))
        .partitions()
        .stream()
        .map(partition -> new TopicPartition(name, partition.partition()))
        .toList();
  }

  private static Topic topicOf(Group group) {
    return switch (group) {
      case PLANNERS -> Topic.INGEST;
      case WORKERS -> Topic.SPLITS;
      case INDEXERS -> Topic.ROWS;
    };
  }

  private static String nameOf(Enum<?> topicOrGroup) {
    return NAME + "." + topicOrGroup.name().toLowerCase(Locale.ROOT);
  }

  private Admin admin() {
    return requireNonNull(admin);
  }
}
