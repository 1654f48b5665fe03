package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.common.home.Home;
import dev.spillway.embedded.kafka.EmbeddedKafka;
import dev.spillway.embedded.postgres.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class EmbeddedServicesTest {
  private static final int RECORDS = 150_000;
  private static final String TOTALS = "select count(*), sum(v) from category.item";
  private static final String EXPECTED_TOTALS =
      "count,sum\n" + RECORDS + "," + (long) RECORDS * (RECORDS - 1) / 2 + "\n";
  private static final String[] LOAD_LARGE = {"load", "large.xml", "--key", "@v"};

  @TempDir Path folder;

  @BeforeEach
  void writeSources() throws IOException {
    Files.writeString(folder.resolve("small.xml"), "<l><other v='1'/><other v='2'/></l>");
    Files.writeString(
        folder.resolve("large.xml"),
        IntStream.range(0, RECORDS)
            .mapToObj(i -> "<item v='" + i + "'/>\n")
            .collect(joining("", "<l>", "</l>")));
  }

  @Test
  void afterEverythingIsKilledInTheMiddleOfALoadTheSameCommandEndsWithTheRightTables()
      throws Exception {
    try (Processes processes = new Processes(folder, "512m")) {
      assertThat(processes.run("load", "small.xml")).startsWith("Loaded small.xml: 2 records");
      assertThat(
              PosixFilePermissions.toString(
                  Files.getPosixFilePermissions(
                      processes.home().path().resolve("postgres/password"))))
          .isEqualTo("rw-------");

      Process load = processes.start(LOAD_LARGE);
      awaitStoredRecords(processes.home());
      ProcessHandle postgres = processes.postgres().orElseThrow();
      load.destroyForcibly().waitFor();
      postgres.destroyForcibly();

      assertThat(processes.run(LOAD_LARGE)).contains("150,000 records").contains("unchanged");
      assertThat(processes.run("sql", "--csv", TOTALS + "; select count(*) from category.other"))
          .isEqualTo(EXPECTED_TOTALS + "count\n2\n");
      assertThat(
              processes.run(
                  "sql",
                  "--csv",
                  "select string_agg(state, ' ' order by job_order) as states from spillway.job"))
          .isEqualTo("states\ndone cancelled done\n");
      assertThat(processes.postgres()).isEmpty();
    }
  }

  @Test
  void aServerThatRunsOnlyDuringCommandsIsVacuumed() throws IOException {
    User user = User.withServices(folder);
    user.environment.keySet().removeIf(name -> name.startsWith("SPILLWAY_DATABASE_"));
    for (String value : List.of("1", "2")) {
      user.load(
          IntStream.range(0, 500)
              .mapToObj(key -> "<item k='" + key + "'>" + value + "</item>")
              .collect(joining()),
          "key: '@k', attributes: {v: .}");
    }
    assertThat(
            user.rows(
                "select relname, vacuum_count, n_dead_tup from pg_stat_user_tables where relname in ('item', 'node') order by 1"))
        .containsExactly("[\"item\",1,0]", "[\"node\",1,0]");
  }

  @Test
  void aLoadGoesOnWhenTheProcessThatHadTheServicesLeaves() throws Exception {
    try (Processes processes = new Processes(folder, "512m")) {
      EmbeddedKafka owner = EmbeddedKafka.use(processes.home());
      Process load;
      try (owner) {
        load = processes.start(LOAD_LARGE);
        awaitStoredRecords(processes.home());
        assertThat(processes.run("info")).contains("embedded Kafka, running at " + owner.servers());
      }
      assertThat(processes.outputOf(load)).contains("150,000 created");
      assertThat(processes.run("sql", "--csv", TOTALS)).isEqualTo(EXPECTED_TOTALS);
    }
  }

  @Test
  void aSecondContainerOnTheHomeIsRefusedAndLeavesTheDatabaseWhole() throws Exception {
    String enter =
        "unshare -pfin --mount-proc --kill-child sh -c 'ip link set lo up && \"$@\"' sh ";
    assumeTrue(
        System.getenv("CI") != null
            || new ProcessBuilder("sh", "-c", enter + "true").start().waitFor() == 0,
        "this needs unshare, ip, and the right to use them");
    Files.writeString(folder.resolve("later.xml"), "<l><other v='3'/><other v='4'/></l>");
    try (Processes processes = new Processes(folder, "512m")) {
      Process up = processes.start("up");
      Standing.until(() -> processes.printedBy(up).contains("ready, with Kafka"));
      processes.run("load", "small.xml", "--key", "@v");

      Process inside =
          processes.start(List.of("sh", "-c", enter + "\"$@\"", "sh"), Map.of(), "sql", "select 1");
      assertThat(inside.waitFor()).isEqualTo(1);
      assertThat(processes.printedBy(inside))
          .contains(
              "embedded PostgreSQL of the home " + processes.home().path(),
              "another container",
              "set database.url");

      processes.run("load", "later.xml", "--key", "@v");
      up.destroy();
      processes.outputOf(up);
      assertThat(processes.postgres()).isEmpty();
      assertThat(processes.run("sql", "--csv", "select sum(v) from category.other"))
          .isEqualTo("sum\n10\n");
    }
  }

  @Test
  void theyAlsoWorkForAnOrdinaryUser() throws Exception {
    assumeTrue(
        System.getProperty("user.name").equals("root"),
        "the other tests have run as an ordinary user");
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
    List<String> copies = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(":", -1)) {
      if (!entry.isEmpty()) {
        copies.add(folder.resolve(copies.size() + ".jar").toString());
        assertThat(
                new ProcessBuilder("cp", "-R", entry, copies.get(copies.size() - 1))
                    .start()
                    .waitFor())
            .isZero();
      }
    }
    try (Processes processes =
        new Processes(
            folder,
            List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"),
            String.join(":", copies),
            "512m")) {
      assertThat(processes.run("load", "small.xml")).startsWith("Loaded small.xml: 2 records");
    }
  }

  private static void awaitStoredRecords(Home home) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(50))
        .ignoreExceptions()
        .until(
            () -> {
              String password = Files.readString(home.path().resolve("postgres/password")).strip();
              try (Connection connection =
                      DriverManager.getConnection(
                          EmbeddedPostgres.runningAt(home).orElseThrow(), null, password);
                  Statement statement = connection.createStatement()) {
                return statement.executeQuery("select from category.item limit 1").next();
              }
            });
  }
}
