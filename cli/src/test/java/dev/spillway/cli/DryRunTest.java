package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Dry runs, and the files that are held because one has found too many changes. */
class DryRunTest {
  private final Site site;
  private final User user;
  private final Path drop;
  private final String mapping;

  DryRunTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.drop = Files.createDirectory(folder.resolve("drop"));
    this.mapping = user.file("shop.yaml", "history: 5\n" + Site.MAPPING);
    user.environment.put("SPILLWAY_SOURCES_SETTLE_SECONDS", "0");
  }

  @AfterEach
  void stop() {
    site.close();
  }

  /** Ten items, of which the first so many have the value 1, and the others 0. */
  private static String items(int ones) {
    return IntStream.range(0, 10)
        .mapToObj(i -> "<item k='%d' v='%d'/>".formatted(i, i < ones ? 1 : 0))
        .collect(joining("", "<list>", "</list>"));
  }

  private String jobIn(String state) {
    return user.ok("jobs", "list", "--state", state, "--json").job();
  }

  @Test
  void itLeavesNoTraceAndEachFileSeesTheOneBefore() throws IOException {
    user.ok(
        "load",
        user.file("0.xml", "<l><p k='a'><w>1</w></p><p k='b'><w>2</w></p></l>"),
        "--feed",
        "shop",
        "--key",
        "@k");
    Files.writeString(
        drop.resolve("1.xml"),
        "<l><p k='a'><w u='g'>1.5</w><w>2</w><big>"
            + "x".repeat(3000)
            + "</big></p><p k='c'/></l>");
    Files.writeString(
        drop.resolve("2.xml"), "<l><p k='c' new='1'/><p k='a'>&</p><p k='b'><w>2</w></p></l>");
    String[] load = {
      "load", drop.toString(), "--feed", "shop", "--json", "--set", "limits.text_size=1KB"
    };
    List<String> rows = AllRows.of(user);
    long requests = site.held(Topic.INGEST);
    User.Result dry;
    try (Database database = user.database()) {
      List<String> shape = AllRows.shapeOf(database);
      dry = user.run(Stream.concat(Stream.of(load), Stream.of("--dry-run")).toArray(String[]::new));
      assertThat(AllRows.shapeOf(database)).isEqualTo(shape);
    }

    assertThat(AllRows.of(user)).isEqualTo(rows);
    assertThat(site.held(Topic.INGEST)).isEqualTo(requests);
    try (Stream<Path> home = Files.walk(site.folder.resolve("home"))) {
      assertThat(home.filter(Files::isRegularFile).map(String::valueOf))
          .noneMatch(file -> file.matches(".*[0-9a-f]{60}"));
    }
    assertThat(dry.json()).hasSize(2).allMatch(job -> job.get("dry_run").asBoolean());
    assertThat(dry.json().get(0).get("alterations").toString())
        .contains(
            "add the column shop.p.new (bigint)",
            "make the table shop.p__w",
            "move the values of shop.p.w");
    User.Result real = user.run(load);
    assertThat(dry.status()).isEqualTo(real.status()).isEqualTo(3);
    for (int i = 0; i < 2; i++) {
      ObjectNode job = ((ObjectNode) real.json().get(i)).without("job");
      assertThat(
              ((ObjectNode) dry.json().get(i))
                  .retain(job.propertyStream().map(Map.Entry::getKey).toList()))
          .isEqualTo(job);
    }
  }

  @Test
  void itWidensAColumnThatSomeoneIsReadingAndMeetsTheUsersGuards() throws IOException {
    user.load(
        "<item k='a' v='1'/><item k='b' v='2'/>",
        "key: '@k', attributes: {v: {path: '@v', type: integer}}");
    user.ok("index", "item", "v");
    user.ok("sql", "create unique index on category.item (v) where v is not null");
    String asText = "key: '@k', attributes: {v: '@v'}";
    try (Database database = user.database();
        Handle reader = database.jdbi().open()) {
      reader.begin();
      reader.execute("select from category.item, spillway.llattrdata");

      User.Result dry = user.load("<item k='a' v='x'/><item k='c' v='2'/>", asText, "--dry-run");

      reader.rollback();
      assertThat(dry.outcome()).isEqualTo("done records=2 updated=1 rejected=1");
      assertThat(dry.out())
          .contains(
              "widen the column category.item.v from bigint to text",
              "\"old\":\"1\",\"new\":\"x\"");
    }
    user.ok("sql", "create view report as select v from category.item");
    User.Result inTheWay = user.load("<item k='a' v='x'/>", asText, "--dry-run");
    assertThat(inTheWay.status()).isEqualTo(1);
    assertThat(inTheWay.err()).contains("cannot alter", "report");
  }

  @Test
  void aScheduleHoldsAFileTellsTheWebhookAndUndoesOneThatFails() throws IOException {
    try (WebSite hook = new WebSite()) {
      user.environment.put("SPILLWAY_WEBHOOK_URL", hook.url("/hook"));
      user.ok(
          "schedule",
          "add",
          "nightly",
          "--source",
          drop + "/*",
          "--mapping",
          mapping,
          "--cron",
          "0 0 1 1 *",
          "--max-changed",
          "20%",
          "--undo-on-failure");
      assertThat(user.ok("schedule", "list").out()).contains("--undo-on-failure, --max-changed 20");
      site.start("up");
      Files.writeString(drop.resolve("1.xml"), items(0));
      Files.writeString(drop.resolve("2.xml"), items(2));
      Files.writeString(drop.resolve("3.xml"), items(5));
      Files.writeString(drop.resolve("4.xml"), items(6).replace("</list>", "<item"));
      String[] run = {"schedule", "run", "nightly", "--json"};

      assertThat(user.run("schedule", "run", "nightly").err())
          .contains("3 records where there are 10, which is 30%", "jobs release");
      assertThat(user.run("schedule", "run", "nightly").status()).isEqualTo(1);
      assertThat(user.rows("select state from spillway.job order by job_order"))
          .containsExactly("[\"done\"]", "[\"done\"]", "[\"held\"]");
      assertThat(user.rows(Site.TOTALS)).containsExactly("[10,2]");
      Standing.until(
          () ->
              hook.posted.stream()
                  .map(User::parse)
                  .anyMatch(
                      event ->
                          event.get("state").asText().equals("held")
                              && event.get("error").asText().contains("v in 3")));
      String held = jobIn("held");
      assertThat(user.ok("jobs", "changes", held, "--json").json()).hasSize(3);

      assertThat(user.ok("jobs", "release", held, "--json").outcome())
          .isEqualTo("done records=10 updated=3 unchanged=7");
      assertThat(user.run(run).outcome()).isEqualTo("failed");
      user.ok(
          "schedule",
          "add",
          "nightly",
          "--replace",
          "--source",
          drop + "/*",
          "--mapping",
          mapping,
          "--cron",
          "0 0 1 1 *",
          "--undo-on-failure");
      User.Result broken = user.run(run);

      assertThat(broken.outcome()).startsWith("failed").contains("updated=1");
      assertThat(user.rows(Site.TOTALS)).containsExactly("[10,5]");
      Standing.until(
          () ->
              hook.posted.stream()
                  .map(User::parse)
                  .anyMatch(event -> event.path("undo_of").asText().equals(broken.job())));

      String unattended = site.submit(drop.resolve("4.xml").toString(), "--undo-on-failure");
      Standing.until(
          () -> user.ok("jobs", "show", unattended, "--json").json().get(0).has("undone_by"));
      assertThat(user.rows(Site.TOTALS)).containsExactly("[10,5]");
      assertThat(site.end(site.drop("{\"source\":\"" + drop + "/1.xml\",\"max_changed\":5}")).err())
          .contains("does not go with a job for the workers");
    }
  }

  @Test
  void aScheduleCannotLimitChangesIfAWorkersRouteMightChooseTheTables() throws IOException {
    Files.writeString(drop.resolve("a.xml"), items(0));
    user.ok(
        "schedule",
        "add",
        "open",
        "--source",
        drop + "/*",
        "--cron",
        "@yearly",
        "--max-changed",
        "5");
    assertThat(user.run("schedule", "run", "open").err()).contains("--max-changed needs to know");
    assertThat(user.rows("select count(*) from spillway.job")).containsExactly("[0]");
  }

  @Test
  void aHeldFileWaitsInItsWatchedFolderUntilItIsLetThroughOrTurnedDown() throws IOException {
    user.ok("load", user.file("first.xml", items(0)), "--mapping", mapping);
    Files.writeString(drop.resolve("a.xml"), items(5));
    Files.writeString(drop.resolve("b.xml"), items(9));
    Files.writeString(drop.resolve("c.xml"), "<list><item k='0' v='7'/></list>");
    site.start("watch", drop.toString(), "--mapping", mapping, "--max-changed", "10");
    Standing.until(() -> Files.exists(drop.resolve("done/c.xml")));
    List<JsonNode> held = user.ok("jobs", "list", "--state", "held", "--json").json();

    user.ok("jobs", "release", held.get(0).get("job").asText());
    user.ok("jobs", "cancel", held.get(1).get("job").asText());

    Standing.until(
        () ->
            Files.exists(drop.resolve("done/a.xml")) && Files.exists(drop.resolve("failed/b.xml")));
    assertThat(user.rows(Site.TOTALS)).containsExactly("[10,11]");
    assertThat(user.rows("select count(*) from spillway.job")).containsExactly("[4]");
  }

  @Test
  void aFileThatHasChangedSinceItWasHeldIsNotLetThrough() throws IOException {
    user.ok("load", user.file("in.xml", items(0)), "--mapping", mapping, "--max-changed", "0");
    User.Result held =
        user.run(
            "load",
            user.file("in.xml", items(1)),
            "--mapping",
            mapping,
            "--max-changed",
            "0",
            "--json");
    assertThat(held.status()).isEqualTo(1);
    assertThat(
            user.run(
                    "load",
                    site.folder + "/in.xml",
                    "--mapping",
                    mapping,
                    "--max-changed",
                    "0",
                    "--json",
                    "--dry-run")
                .outcome())
        .startsWith("held");
    assertThat(
            user.pipe(
                    items(1).getBytes(UTF_8),
                    "load",
                    "-",
                    "--mapping",
                    mapping,
                    "--max-changed",
                    "0")
                .err())
        .contains("leave out --max-changed");
    user.file("in.xml", items(10));

    assertThat(user.run("jobs", "release", held.job()).err()).contains("has changed since");
    assertThat(user.run("jobs", "changes", held.job()).err()).contains("has changed since");
    assertThat(user.rows(Site.TOTALS)).containsExactly("[10,0]");
  }

  @Test
  void aFileThatLacksMostRecordsIsHeldAndDeletesThemOnceItIsLetThrough() throws IOException {
    user.ok("load", user.file("in.xml", items(0)), "--mapping", mapping);
    User.Result held =
        user.run(
            "load",
            user.file("in.xml", "<list><item k='1' v='0'/></list>"),
            "--mapping",
            mapping,
            "--sync",
            "--max-changed",
            "10",
            "--json");
    assertThat(held.outcome()).isEqualTo("held");
    assertThat(user.ok("jobs", "changes", held.job()).out()).contains("9 deleted");

    assertThat(user.ok("jobs", "release", held.job(), "--json").outcome())
        .isEqualTo("done records=1 unchanged=1 deleted=9");
  }
}
