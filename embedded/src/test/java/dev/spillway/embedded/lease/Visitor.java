package dev.spillway.embedded.lease;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.UnaryOperator;

/** A process that uses a service of a home, and answers each line of its input until that ends. */
public final class Visitor {
  private Visitor() {}

  /** Takes "kafka", which answers with its address, or "postgres", which runs SQL; and the home. */
  public static void main(String[] arguments) throws Exception {
    Home home = new Home(Path.of(arguments[1]));
    try {
      if (arguments[0].equals("kafka")) {
        try (EmbeddedKafka kafka = EmbeddedKafka.use(home)) {
          answer(line -> kafka.servers());
        }
      } else {
        try (EmbeddedPostgres postgres = EmbeddedPostgres.use(home)) {
          answer(line -> query(postgres, line));
        }
      }
    } catch (Failure e) {
      System.out.println(e.getMessage().replace('\n', ' '));
      System.exit(1);
    }
    System.exit(0);
  }

  private static void answer(UnaryOperator<String> answers) {
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .map(answers)
        .forEach(System.out::println);
  }

  private static String query(EmbeddedPostgres postgres, String sql) {
    try (Connection connection =
            DriverManager.getConnection(postgres.url(), null, postgres.password());
        Statement statement = connection.createStatement()) {
      return statement.execute(sql) && statement.getResultSet().next()
          ? statement.getResultSet().getString(1)
          : "done";
    } catch (SQLException e) {
      return "failed: " + e.getSQLState();
    }
  }
}
