package dev.spillway.testing;

import static java.util.Objects.requireNonNull;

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
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * One real Kafka and one real PostgreSQL for all tests of a process: containers where Docker
 * answers, else embedded. Each starts when it is first needed.
 */
public final class TestServices {
  private record Postgres(String url, String password) {
    void execute(String... statements) throws SQLException {
      try (Connection connection = DriverManager.getConnection(url, null, password);
          Statement statement = connection.createStatement()) {
        for (String sql : statements) {
          statement.execute(sql);
        }
      }
    }
  }

  private static final TestServices SHARED = new TestServices();

  private final boolean inContainers = DockerClientFactory.instance().isDockerAvailable();
  private final Deque<AutoCloseable> embedded = new ConcurrentLinkedDeque<>();
  private @Nullable Home home;
  private @Nullable Postgres postgres;
  private @Nullable String kafka;
  private int tenants;

  private TestServices() {}

  /** A new database, and no Kafka. */
  public static Tenant newDatabase() {
    return SHARED.tenant(false);
  }

  /** A new database and new topics. */
  public static Tenant newTenant() {
    return SHARED.tenant(true);
  }

  private synchronized Tenant tenant(boolean withKafka) {
    try {
      postgres = postgres == null ? startPostgres() : postgres;
      kafka = kafka == null && withKafka ? startKafka() : kafka;
      String name = "test" + ++tenants;
      postgres.execute("create database " + name);
      return new Tenant(
          name,
          postgres.url().replace("/postgres?", "/" + name + "?"),
          postgres.password(),
          withKafka ? requireNonNull(kafka) : "");
    } catch (IOException | InterruptedException | SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private Postgres startPostgres() throws IOException, InterruptedException, SQLException {
    if (inContainers) {
      PostgreSQLContainer container =
          new PostgreSQLContainer("postgres:15").withDatabaseName("postgres");
      container.start();
      return new Postgres(
          container.getJdbcUrl() + "&user=" + container.getUsername(), container.getPassword());
    }
    EmbeddedPostgres server = EmbeddedPostgres.use(home());
    embedded.push(server);
    Postgres started = new Postgres(server.url(), server.password());
    // As in the container. A test that crashes a server has one of its own.
    started.execute("alter system set fsync = off", "select pg_reload_conf()");
    return started;
  }

  private String startKafka() throws IOException, InterruptedException {
    if (inContainers) {
      KafkaContainer container = new KafkaContainer("apache/kafka:4.1.0");
      container.start();
      return container.getBootstrapServers();
    }
    EmbeddedKafka broker = EmbeddedKafka.use(home());
    embedded.push(broker);
    return broker.servers();
  }

  private Home home() throws IOException {
    if (home == null) {
      Path folder = Files.createTempDirectory("spillway-services");
      embedded.push(() -> PrivateFiles.deleteTree(folder));
      Runtime.getRuntime().addShutdownHook(new Thread(this::stop));
      home = new Home(folder);
    }
    return home;
  }

  private void stop() {
    for (AutoCloseable service : embedded) {
      try {
        service.close();
      } catch (Exception e) {
        System.err.println("cannot stop a service of the tests: " + e);
      }
    }
  }
}
