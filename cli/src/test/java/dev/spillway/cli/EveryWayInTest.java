package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.cli.monitor.PrometheusMetrics;
import dev.spillway.cli.process.Invocation;
import dev.spillway.engine.Engine;
import dev.spillway.engine.LoadRequest;
import dev.spillway.engine.context.Purpose;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One folder gives the same rows, counts, warnings and metrics, whichever way it comes in. */
class EveryWayInTest {
  enum Way {
    LOAD,
    JAVA_API,
    SCHEDULE,
    SUBMIT,
    INGEST_TOPIC,
    HTTP_API,
    WATCH
  }

  private static final String LONG_TEXT = "x".repeat(3 << 20);

  /** Their order matters: keys come again, and a field is empty that an earlier file has typed. */
  private static final Map<String, String> FILES =
      new TreeMap<>(
          Map.of(
              "1.xml",
                  "<l><item k='a'><n>1</n><t>R&D</t><u>u</u></item><item k='b'><n>2</n><t>t</t><u>u</u></item></l>",
              "2.xml",
                  "<l><item k='b'><n/><t>t</t><u>u</u></item><item k='c'><n/><t>cut</u></item><item k='d'><n/><t>"
                      + LONG_TEXT
                      + "</t><u/></item></l>",
              "3.xml",
                  "<l><item k='a'><n>1</n><t>R&amp;D</t><u>u</u></item><item k='b'><n>3</n><t>t</t><u>u</u></item></l>",
              "4.xml",
                  "<l><item k='e'><x>1</x><y>2</y><z>3</z></item><item k='f'><x>4</x><y>5</y><z>6</z></item></l>",
              "5.xml", "this is no XML"));

  private final PrometheusMetrics own = new PrometheusMetrics();
  private final Site site;
  private final User user;
  private final Path drop;

  EveryWayInTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.drop = Files.createDirectory(folder.resolve("drop"));
    for (Map.Entry<String, String> file : FILES.entrySet()) {
      Files.writeString(drop.resolve(file.getKey()), file.getValue());
    }
    user.environment.put("SPILLWAY_SOURCES_SETTLE_SECONDS", "1");
  }

  @AfterEach
  void stop() {
    site.close();
    own.close();
  }

  @ParameterizedTest
  @EnumSource
  void theFolderEndsAsItsFilesWouldOneByOne(Way way) throws Exception {
    Callable<String> scrape = send(way, null);

    assertThat(
            user.rows(
                "select key, n, left(t, 3), length(t), x from category.item join spillway.node on id = node_id order by key"))
        .containsExactly(
            "[\"a\",1,\"R&D\",3,null]",
            "[\"b\",3,\"t\",1,null]",
            "[\"d\",null,\"xxx\"," + LONG_TEXT.length() + ",null]",
            "[\"e\",null,null,null,1]",
            "[\"f\",null,null,null,4]");
    assertThat(
            user.rows(
                "select concat_ws(' ', right(source, 5), state, created, updated, unchanged, superseded, rejected) from spillway.job where parts is null order by job_order"))
        .containsExactly(
            "[\"1.xml done 2 0 0 0 0\"]",
            "[\"2.xml done 1 1 0 0 1\"]",
            "[\"3.xml done 0 1 1 0 0\"]",
            "[\"4.xml done 2 0 0 0 0\"]",
            "[\"5.xml failed 0 0 0 0 0\"]");
    assertThat(
            user.rows(
                "select right(source, 5), name, count from spillway.job_tally join spillway.job on id = job_id where name ~ '^(warning|repaired):' order by job_order"))
        .containsExactly(
            "[\"1.xml\",\"repaired:ampersands\",1]",
            "[\"4.xml\",\"warning:the category item exists, and has only 1 of these records' 4 attributes\\nIf they are something else, load them with --category.\",1]");
    // The job that lists a folder for the workers is one more.
    int listings = user.rows("select id from spillway.job where parts is not null").size();
    long bytes = FILES.values().stream().limit(4).mapToLong(String::length).sum();
    Awaitility.await()
        .untilAsserted(
            () ->
                assertThat(scrape.call().lines())
                    .contains(
                        "spillway_source_bytes_total " + (double) bytes,
                        "spillway_sent_records_total 9.0",
                        "spillway_sent_rejects_total 1.0",
                        "spillway_spills_total 2.0",
                        "spillway_records_total{outcome=\"created\"} 5.0",
                        "spillway_records_total{outcome=\"updated\"} 2.0",
                        "spillway_records_total{outcome=\"unchanged\"} 1.0",
                        "spillway_records_total{outcome=\"rejected\"} 1.0",
                        "spillway_jobs_total{state=\"done\"} " + (4.0 + listings),
                        "spillway_jobs_total{state=\"failed\"} 1.0"));
  }

  @ParameterizedTest
  @EnumSource
  void theFolderFillsAFeed(Way way) throws Exception {
    send(way, "shop");

    assertThat(
            user.rows(
                "select k, n, position, right(source, 5), x from shop.item join shop.document d on d.node_id = document_id order by k"))
        .containsExactly(
            "[\"a\",1,1,\"3.xml\",null]",
            "[\"b\",3,2,\"3.xml\",null]",
            "[\"d\",null,3,\"2.xml\",null]",
            "[\"e\",null,1,\"4.xml\",1]",
            "[\"f\",null,2,\"4.xml\",4]");
    assertThat(user.rows("select right(source, 5) from spillway.job where state = 'failed'"))
        .containsExactly("[\"5.xml\"]");
  }

  /** Returns how to get the metrics of the process that has done the work. */
  private Callable<String> send(Way way, @Nullable String feed) throws Exception {
    String json =
        "{'source': '"
            + drop
            + "', 'key': '@k', 'repair': 'ampersands'"
            + (feed == null ? "}" : ", 'feed': '" + feed + "'}");
    switch (way) {
      case LOAD -> user.run(own, new byte[0], withOptions(feed, "load", drop.toString()));
      case JAVA_API -> {
        Purpose purpose = new Purpose(Database.Client.LOAD, false, own, text -> {});
        try (Engine engine =
            new Engine(
                new Invocation(user.environment, User.silentTerminal()).actAs(purpose).engine())) {
          LoadRequest request = LoadRequest.of(drop.toString()).key("@k").repair("ampersands");
          engine.load(feed == null ? request : request.feed(feed));
        }
      }
      case SCHEDULE -> {
        user.ok(
            withOptions(
                feed,
                "schedule",
                "add",
                "s",
                "--source",
                drop.toString(),
                "--cron",
                "0 0 1 1 *",
                "--keep-going"));
        user.run(own, new byte[0], "schedule", "run", "s");
      }
      case WATCH -> {
        Standing watch = site.start(withOptions(feed, "watch", drop.toString()));
        Standing.until(() -> Files.exists(drop.resolve("failed/5.xml")));
        return () -> watch.get("/metrics");
      }
      case SUBMIT, INGEST_TOPIC, HTTP_API -> {
        Standing up = site.start("up");
        Client console = new Client(up);
        List<String> jobs =
            way == Way.SUBMIT
                ? user.ok(withOptions(feed, "submit", drop.toString())).out().lines().toList()
                : List.of(
                    way == Way.HTTP_API
                        ? console.call("POST", "/jobs", json).get("job").asText()
                        : site.drop(json.replace('\'', '"')));
        user.run(Stream.concat(Stream.of("jobs", "wait"), jobs.stream()).toArray(String[]::new));
        return () -> up.get("/metrics");
      }
    }
    return own::scrape;
  }

  private static String[] withOptions(@Nullable String feed, String... command) {
    return Stream.of(
            List.of(command),
            List.of("--key", "@k", "--repair", "ampersands"),
            feed == null ? List.<String>of() : List.of("--feed", feed))
        .flatMap(List::stream)
        .toArray(String[]::new);
  }
}
