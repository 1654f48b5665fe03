package dev.spillway.loadtests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.spillway.cli.Spillway;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.home.Home;
import dev.spillway.loadtests.rig.Bench;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The load test, pointed at a running {@code up} as at any cluster. */
@Tag("slow")
class MeasureTest {
  @TempDir static Path folder;

  private static Map<String, String> settings;
  private static Process up;
  private static String metrics;

  @BeforeAll
  static void startUp() throws IOException {
    Path log = folder.resolve("up.log");
    settings = Map.of(Home.VARIABLE, folder.resolve("home").toString());
    ProcessBuilder command =
        new ProcessBuilder(
            Bench.JAVA,
            "-Xmx512m",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Spillway.class.getName(),
            "up",
            "--port",
            "0");
    command.environment().keySet().removeIf(name -> name.startsWith("SPILLWAY_"));
    command.environment().putAll(settings);
    up = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> Files.readString(log).contains("now working on"));
    metrics = Files.readString(log).replaceFirst("(?s).*?(http://\\S+/metrics).*", "$1");
  }

  @AfterAll
  static void stopUp() throws InterruptedException {
    up.destroy();
    up.waitFor();
  }

  private static String spillway(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    assertThat(Spillway.run(new Invocation(settings, new Terminal(out, out, false)), arguments))
        .as("%s", out)
        .isZero();
    return out.toString(UTF_8);
  }

  private static int measure(String... more) {
    return LoadTests.run(
        settings,
        Stream.concat(
                Stream.of(
                    "measure",
                    "--cluster",
                    "--scale",
                    "0.002",
                    "--report",
                    folder.resolve("report").toString()),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static JsonNode workloads() throws IOException {
    return new ObjectMapper()
        .readTree(folder.resolve("report/report.json").toFile())
        .get("workloads");
  }

  @Test
  void everyWorkloadIsMeasuredAndOnlyTheUsersOwnDataStays() throws IOException {
    spillway(
        "load",
        Files.writeString(folder.resolve("own.xml"), "<l><own a='1'/><own a='2'/></l>").toString());
    String census =
        "select (select count(*) from spillway.node), (select count(*) from spillway.catregionmap), (select count(*) from pg_tables where schemaname = 'category')";
    String before = spillway("sql", census) + spillway("mappings", "list");

    assertThat(measure("--metrics", "<b>up</b>=" + metrics, "--process", "local=" + up.pid()))
        .isZero();

    assertThat(workloads())
        .extracting(result -> result.get("name").asText() + " " + result.get("records"))
        .containsExactly(
            "catalog 1000",
            "rows 2000",
            "deep 200",
            "base64 1",
            "gzip 1000",
            "documents 20",
            "trickle 1");
    assertThat(workloads())
        .allSatisfy(
            result -> {
              assertThat(result.get("correct").asBoolean()).isTrue();
              assertThat(result.get("latency_p99").asDouble())
                  .isPositive()
                  .isBetween(
                      result.get("latency_p50").asDouble(), result.get("seconds").asDouble());
              assertThat(result.at("/processes/0/peak_megabytes").asDouble()).isPositive();
            });
    assertThat(workloads().get(3).findValues("cpu_seconds"))
        .hasSize(2)
        .allMatch(seconds -> seconds.asDouble() > 0);
    Document page = Jsoup.parse(folder.resolve("report/report.html").toFile());
    assertThat(page.select("svg")).hasSize(7);
    assertThat(page.select("b, script")).isEmpty();
    assertThat(page.text()).contains("<b>up</b>");
    assertThat(spillway("sql", census) + spillway("mappings", "list")).isEqualTo(before);
    assertThat(folder.resolve("home/inbox")).isDirectoryNotContaining("glob:**.xml");
  }

  @Test
  void oneWrongValueFailsTheTest() throws IOException {
    spillway(
        "sql",
        "create function public.spoil() returns trigger language plpgsql as $$ begin new.name := 'spoilt'; return new; end $$");
    spillway(
        "sql",
        "create trigger spoil before insert on spillway.node for each row when (new.key = 'P000000007') execute function public.spoil()");
    try {
      assertThat(measure("--workloads", "catalog,rows")).isEqualTo(ExitStatus.FAILED);
    } finally {
      spillway("sql", "drop function public.spoil cascade");
    }

    assertThat(workloads().findValuesAsText("correct")).containsExactly("false", "true");
  }
}
