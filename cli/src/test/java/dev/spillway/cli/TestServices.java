package dev.spillway.cli;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Map;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.kafka.KafkaContainer;
import org.testcontainers.postgresql.PostgreSQLContainer;

/**
 * One real Kafka and one real PostgreSQL for all tests: containers where Docker answers, else
 * embedded.
 */
final class TestServices {
  private static TestServices running;

  private final String servers;
  private final String url;
  private final String password;
  private int tenants;

  private TestServices() throws IOException, InterruptedException {
    if (DockerClientFactory.instance().isDockerAvailable()) {
      KafkaContainer kafka = new KafkaContainer("apache/kafka:4.1.0");
      PostgreSQLContainer postgres =
          new PostgreSQLContainer("postgres:15").withDatabaseName("postgres");
      kafka.start();
      postgres.start();
      servers = kafka.getBootstrapServers();
      url = postgres.getJdbcUrl() + "&user=" + postgres.getUsername();
      password = postgres.getPassword();
    } else {
      Home home = new Home(Files.createTempDirectory("spillway-services"));
      EmbeddedPostgres postgres = EmbeddedPostgres.use(home);
      EmbeddedKafka kafka = EmbeddedKafka.use(home);
      Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(home, postgres, kafka)));
      servers = kafka.servers();
      url = postgres.url();
      password = postgres.password();
    }
  }

  /** Returns the settings for a new database and new topics, as environment variables. */
  static synchronized Map<String, String> newTenant() {
    try {
      running = running == null ? new TestServices() : running;
      String name = "test" + ++running.tenants;
      try (Connection connection =
              DriverManager.getConnection(running.url, null, running.password);
          Statement statement = connection.createStatement()) {
        statement.execute("create database " + name);
      }
      return Map.of(
          "SPILLWAY_KAFKA_BOOTSTRAP_SERVERS",
          running.servers,
          "SPILLWAY_TOPICS_PREFIX",
          name,
          "SPILLWAY_DATABASE_URL",
          running.url.replace("/postgres?", "/" + name + "?"),
          "SPILLWAY_DATABASE_PASSWORD",
          running.password);
    } catch (IOException | InterruptedException | SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void stop(Home home, EmbeddedPostgres postgres, EmbeddedKafka kafka) {
    try {
      postgres.close();
      kafka.close();
      PrivateFiles.deleteTree(home.path());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
