package dev.spillway.loadtests.faults;

import static java.util.Objects.requireNonNull;

import dev.spillway.cli.Spillway;
import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.common.topic.Group;
import dev.spillway.loadtests.rig.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Two workers, two indexers, brokers and a database, each a process, all on loopback. */
final class Cluster implements AutoCloseable {
  /** The name of the roles' database, and the prefix of their topics. */
  static final String NAME = "disturbed";

  final Brokers brokers;
  final Postgres database;
  final Groups groups;
  final List<Member> workers = new ArrayList<>();
  final List<Member> indexers = new ArrayList<>();

  private final Path folder;
  private final Map<Path, Disk> disks = new HashMap<>();
  private final Thread onSignal = new Thread(this::tearDown);

  Cluster(Path folder, int brokerCount) throws IOException {
    this.folder = folder;
    this.brokers = new Brokers(folder, brokerCount);
    this.database = new Postgres(folder);
    this.groups = new Groups(brokers.admin, NAME);
    Runtime.getRuntime().addShutdownHook(onSignal);
  }

  /** Gives each service a disk of its own, before they start. */
  void mountDisks() throws IOException {
    disks.put(database.folder, new Disk(database.folder));
    for (Brokers.Node node : brokers.nodes) {
      disks.put(node.folder(), new Disk(node.folder()));
    }
  }

  Disk diskAt(Path folder) {
    return requireNonNull(disks.get(folder));
  }

  void startServices() throws IOException, InterruptedException, SQLException {
    brokers.start();
    database.start();
    if (disks.containsKey(database.folder)) {
      Wait.until("the database to start", database.process::isReady);
      database.prepareForFullDisk();
    }
    awaitServices();
  }

  /** Small splits and a small backlog keep workers and indexers both in the middle of something. */
  void startRoles() throws IOException, SQLException {
    Map<String, String> environment = new HashMap<>(tenant(NAME));
    environment.putAll(
        Map.of(
            "SPILLWAY_KAFKA_BOOTSTRAP_SERVERS", brokers.linked(),
            "SPILLWAY_DATABASE_URL", database.linked(NAME),
            "SPILLWAY_SOURCES_ALLOW", folder.toString(),
            "SPILLWAY_SPLIT_SIZE", "4MB",
            "SPILLWAY_WORKER_BACKLOG", "2MB"));
    Map<String, String> withoutDatabase = new HashMap<>(environment);
    withoutDatabase.put("SPILLWAY_DATABASE_URL", "jdbc:postgresql://127.0.0.1:1/none");
    for (int i = 1; i <= 2; i++) {
      workers.add(
          new Member("worker" + i, folder, withoutDatabase, Spillway.class, "worker").start());
      indexers.add(
          new Member("indexer" + i, folder, environment, Spillway.class, "indexer").start());
    }
  }

  List<Member> roles() {
    return Stream.concat(workers.stream(), indexers.stream()).toList();
  }

  /** Runs a command on the database and the topics of a name, and returns what it printed. */
  String run(String tenant, String... arguments)
      throws IOException, InterruptedException, SQLException {
    return start(tenant, arguments).output(Wait.PATIENCE);
  }

  /** The same, and does not wait for it. */
  Member start(String tenant, String... arguments) throws IOException, SQLException {
    return new Member(arguments[0], folder, tenant(tenant), Spillway.class, arguments).start();
  }

  /** Waits until every process is at work. */
  void awaitWhole() throws IOException, InterruptedException {
    awaitServices();
    for (Member role : roles()) {
      Wait.until(role + " to start", role::isReady);
    }
    Wait.until(
        "the groups to settle",
        () -> groups.hasSettled(Group.WORKERS, 2) && groups.hasSettled(Group.INDEXERS, 2));
  }

  @Override
  public void close() {
    tearDown();
    Runtime.getRuntime().removeShutdownHook(onSignal);
  }

  private void awaitServices() throws IOException, InterruptedException {
    Wait.until("the database to start", database.process::isReady);
    Wait.until("the brokers to be in step", brokers::areWhole);
  }

  private synchronized void tearDown() {
    roles().forEach(Member::kill);
    List<AutoCloseable> parts = new ArrayList<>(List.of(brokers, database));
    parts.addAll(disks.values());
    disks.clear();
    for (AutoCloseable part : parts) {
      try {
        part.close();
      } catch (Exception e) {
        System.err.println("While stopping: " + Failure.reason(e));
      }
    }
  }

  private Map<String, String> tenant(String name) throws IOException, SQLException {
    if (database
        .sql("postgres", "select datname from pg_database where datname = '" + name + "'")
        .isEmpty()) {
      database.sql("postgres", "create database " + name);
    }
    return Map.of(
        Home.VARIABLE,
        folder.resolve("home").toString(),
        "SPILLWAY_KAFKA_BOOTSTRAP_SERVERS",
        brokers.direct(),
        "SPILLWAY_TOPICS_PREFIX",
        name,
        "SPILLWAY_DATABASE_URL",
        database.direct(name),
        "SPILLWAY_DATABASE_PASSWORD",
        database.password());
  }
}
