package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.cli.output.ExitStatus;
import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.schedule.Schedules;
import dev.spillway.indexer.schedule.TakenFiles;
import dev.spillway.ingest.request.IngestTopic;
import dev.spillway.ingest.request.JobRequest;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.source.find.LocalFiles;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScheduleTest {
  private static final String VALUES =
      "select string_agg(key || '=' || v, ' ' order by key) from spillway.node join category.item on node_id = id";

  /** Stands for the passing of time. */
  private static final String DUE =
      "update spillway.schedule set next_run = now() - interval '3 years' returning 1";

  private final Site site;
  private final User user;
  private final Path feeds;

  ScheduleTest(@TempDir Path folder) throws IOException {
    this.site = new Site(folder);
    this.user = site.user;
    this.feeds = Files.createDirectory(folder.resolve("feeds"));
    user.environment.put("SPILLWAY_SOURCES_SETTLE_SECONDS", "0");
  }

  @AfterEach
  void stop() {
    site.close();
  }

  private void add(String... more) throws IOException {
    User.Result added =
        user.run(
            Stream.concat(
                    Stream.of(
                        "schedule",
                        "add",
                        "nightly",
                        "--source",
                        feeds + "/*",
                        "--mapping",
                        user.file("shop.yaml", Site.MAPPING),
                        "--cron",
                        "0 0 1 1 *"),
                    Stream.of(more))
                .toArray(String[]::new));
    assertThat(added.status()).as(added.err()).isZero();
  }

  private User.Result tryToAdd(String name, String source, String... more) {
    return user.run(
        Stream.concat(
                Stream.of("schedule", "add", name, "--source", source, "--cron", "* * * * *"),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private void put(String name, String... keysAndValues) throws IOException {
    Files.writeString(
        feeds.resolve(name),
        Stream.of(keysAndValues)
            .map(pair -> "<item k='" + pair.replace("=", "' v='") + "'/>")
            .collect(joining("", "<list>", "</list>")));
  }

  private int run() {
    return user.run("schedule", "run", "nightly").status();
  }

  private String jobs() {
    return user.rows("select source || ':' || state from spillway.job order by job_order").stream()
        .map(row -> row.replace(feeds + "/", "").replaceAll("^..|..$", ""))
        .collect(joining(" "));
  }

  private JsonNode listed() {
    return user.run("schedule", "list", "--json").json().get(0);
  }

  @Test
  void aRunTakesWhatIsNewOrChangedInOrderAndAFailedFileHoldsBackTheLaterOnes() throws IOException {
    add();
    site.start("up");
    put("1.xml", "a=1", "b=1");
    Files.writeString(feeds.resolve("2.xml"), "<list><item");
    Files.write(
        feeds.resolve("3.zip"),
        ManySourcesTest.archive("zip", "x.xml", "<list><item k='a' v='3'/></list>"));

    assertThat(run()).isEqualTo(ExitStatus.FAILED);
    assertThat(listed().at("/last/error").asText()).contains("2.xml:1:7");
    put("2.xml", "a=2", "c=2");
    assertThat(run()).isZero();
    assertThat(run()).isZero();

    assertThat(jobs()).isEqualTo("1.xml:done 2.xml:failed 2.xml:done 3.zip!/x.xml:done");
    assertThat(user.rows(VALUES)).containsExactly("[\"a=3 b=1 c=2\"]");
    assertThat(user.run("schedule", "list").out())
        .contains("done, with nothing to take", "-01-01 00:00 +00:00");
  }

  @Test
  void withKeepGoingAFailedFileIsPassedUntilItChanges() throws IOException {
    add("--keep-going");
    Files.writeString(feeds.resolve("1.xml"), "<list><item");
    put("2.xml", "a=2");

    assertThat(List.of(run(), run())).containsExactly(ExitStatus.FAILED, ExitStatus.OK);

    assertThat(jobs()).isEqualTo("1.xml:failed 2.xml:done");
  }

  @Test
  void aFileThatIsStillOpenHoldsBackItselfAndTheLaterOnes() throws IOException {
    assumeTrue(Files.exists(Path.of("/proc/self/fd")), "only Linux shows what is open");
    add();
    site.start("up");
    put("1.xml", "a=1");
    put("3.xml", "a=3");
    try (Writer slow = Files.newBufferedWriter(feeds.resolve("2.xml"))) {
      slow.append("<list><item k='a' v='2'/>").flush();
      assertThat(run()).isZero();
      assertThat(jobs()).isEqualTo("1.xml:done");
      slow.append("</list>");
    }

    assertThat(run()).isZero();
    assertThat(jobs()).isEqualTo("1.xml:done 2.xml:done 3.xml:done");
  }

  @Test
  void withSyncAnyChangeHasAllFilesReadAndOnlyWhatNoneMentionsDeleted() throws IOException {
    add("--sync", "--force");
    site.start("up");
    put("1.xml", "a=1", "b=1");
    put("2.xml", "c=1", "d=1");
    put("3.xml", "e=1");
    run();
    run();
    assertThat(jobs()).isEqualTo("1.xml:done 2.xml:done 3.xml:done");

    put("1.xml", "a=bad");
    assertThat(run()).isEqualTo(ExitStatus.REJECTS);
    assertThat(user.rows(VALUES)).containsExactly("[\"a=1 b=1 c=1 d=1 e=1\"]");
    put("1.xml", "a=2");
    run();
    assertThat(user.rows(VALUES)).containsExactly("[\"a=2 c=1 d=1 e=1\"]");
    Files.delete(feeds.resolve("2.xml"));
    run();
    assertThat(user.rows(VALUES)).containsExactly("[\"a=2 e=1\"]");
  }

  @Test
  void missedFiringsAreMadeUpOnceByOneOfTwoProcessesAndTheWebhookHearsOfIt() throws Exception {
    try (WebSite hook = new WebSite()) {
      user.environment.put("SPILLWAY_WEBHOOK_URL", hook.url("/hook"));
      hook.outages.set(2);
      add();
      put("1.xml", "a=1");
      user.rows(DUE);
      Standing up = site.start("up");
      site.start("console");

      Standing.until(
          () ->
              Instant.parse(listed().get("next").asText()).isAfter(Instant.now())
                  && hook.posted.size() == 2);

      assertThat(user.rows("select state, jobs from spillway.schedule_run"))
          .containsExactly("[\"done\",1]");
      assertThat(
              hook.posted.stream()
                  .map(User::parse)
                  .map(event -> event.get("event").asText() + " " + event.get("state").asText()))
          .containsExactlyInAnyOrder("job done", "run done");
      user.rows(
          "update spillway.schedule set last_success = now() - interval '1 hour' returning 1");
      Standing.until(
          () -> up.metric("spillway_schedule_success_age_seconds{schedule=\"nightly\"}") >= 3600);
      user.run("schedule", "pause", "nightly");
      assertThat(listed().get("paused").asBoolean()).isTrue();
      Standing.until(() -> !up.get("/metrics").contains("nightly"));
    }
  }

  @Test
  void aSchedulerThatIsKilledBetweenFindingAFileAndSubmittingItHasEachLoadedOnce()
      throws Exception {
    add();
    for (int i = 1; i <= 6; i++) {
      put(i + ".xml", "last=" + i, "own" + i + "=1");
    }
    // The run has its place in Kafka for the third file, and waits here before that is on record.
    user.rows(
        "create function stall() returns trigger language plpgsql as $$ begin perform pg_sleep(600); return new; end $$");
    user.rows(
        "create trigger stall before insert on spillway.schedule_file for each row when (new.location like '%3.xml') execute function stall()");
    String stalled =
        "from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";
    site.start("worker");
    site.start("indexer");
    try (Processes processes = new Processes(site.folder, "128m")) {
      Process first = processes.start(user.environment, "console");
      user.rows(DUE);
      Standing.until(() -> !user.rows("select pid " + stalled).isEmpty());
      processes.start(user.environment, "console");

      first.destroyForcibly().waitFor();
      user.rows("select pg_terminate_backend(pid) " + stalled);
      user.rows("drop function stall cascade");

      Standing.until(() -> listed().at("/last/state").asText().equals("done"));
    }
    assertThat(jobs())
        .isEqualTo("1.xml:done 2.xml:done 3.xml:done 4.xml:done 5.xml:done 6.xml:done");
    assertThat(site.messages(Topic.INGEST))
        .filteredOn(message -> message.contains("3.xml"))
        .hasSize(2);
    assertThat(user.rows("select sum(records)::int, sum(created)::int from spillway.job"))
        .containsExactly("[12,7]");
    assertThat(user.rows(VALUES).get(0)).contains("last=6");
  }

  @Test
  void aJobThatIsOnRecordAndWasNeverStartedIsRunOnce() throws Exception {
    add();
    put("1.xml", "a=1");
    put("2.xml", "a=2");
    Path file = feeds.resolve("1.xml");
    try (Database database =
            Database.open(
                user.environment.get("SPILLWAY_DATABASE_URL"),
                user.environment.get("SPILLWAY_DATABASE_PASSWORD"),
                2,
                Database.Client.COMMAND);
        TakenFiles taken = new TakenFiles(database, "nightly")) {
      JobRequest request =
          RequestJson.read(new Schedules(database).require("nightly").request(), "")
              .withSource(file.toString());
      assertThat(taken.begin()).isTrue();
      taken.take(
          file.toString(),
          LocalFiles.version(file).orElseThrow(),
          new IngestTopic(site.kafka).claim(List.of(request)).get(0),
          file.toString(),
          null);
    }

    assertThat(run()).isZero();

    assertThat(jobs()).isEqualTo("1.xml:done 2.xml:done");
  }

  /** Starts a run, and returns when its first job is queued, for which there is no worker yet. */
  private Standing runThatWaits() {
    site.start("indexer");
    user.rows(DUE);
    Standing console = site.start("console");
    Standing.until(() -> jobs().endsWith("1.xml:queued"));
    return console;
  }

  @Test
  void aRunTakesNoMoreForAScheduleThatWasRemovedAndAddedAgain() throws IOException {
    add();
    put("1.xml", "a=1");
    put("2.xml", "a=2");
    runThatWaits();

    user.run("schedule", "remove", "nightly");
    add();
    site.start("worker");

    assertThat(run()).isZero();
    assertThat(jobs()).isEqualTo("1.xml:done 1.xml:done 2.xml:done");
  }

  @Test
  void syncDeletesNothingIfAFileHasComeMeanwhile() throws IOException {
    user.load("<item k='late' v='1'/>", "key: '@k', attributes: {v: {path: '@v', type: integer}}");

    add("--sync", "--force");
    put("1.xml", "a=1");
    put("2.xml", "b=1");
    runThatWaits();

    put("3.xml", "late=2");
    site.start("worker");

    assertThat(run()).isZero();
    assertThat(user.rows("select sum(deleted)::int from spillway.job")).containsExactly("[0]");
    assertThat(user.rows(VALUES)).containsExactly("[\"a=1 b=1 late=2\"]");
  }

  @Test
  void aRunThatAnotherProcessEndsStillCountsItsFailures() throws IOException {
    add("--keep-going");
    Files.writeString(feeds.resolve("1.xml"), "<list><item");
    put("2.xml", "a=2");
    runThatWaits().stop();
    site.start("worker");
    Standing.until(() -> jobs().equals("1.xml:failed"));

    assertThat(run()).isEqualTo(ExitStatus.FAILED);

    assertThat(user.rows("select state, jobs from spillway.schedule_run"))
        .containsExactly("[\"failed\",2]");
  }

  @Test
  void whatCannotWorkIsSaidWhenTheScheduleIsAdded() throws IOException {
    add();

    assertThat(tryToAdd("nightly", "x").err()).contains("--replace");
    assertThat(tryToAdd("b", "x", "--zone", "Europe/Berln").err()).contains("Europe/Berlin");
    assertThat(tryToAdd("b", "x", "--mapping", "none").status()).isEqualTo(ExitStatus.USAGE);
    assertThat(tryToAdd("b", "/elsewhere/*").err()).contains("sources.allow");
    assertThat(user.run("schedule", "run", "b").err()).contains("sources.allow");
    assertThat(user.run("schedule", "remove", "b").status()).isZero();
    assertThat(user.run("schedule", "pause", "nighty").err()).contains("Did you mean nightly?");
  }
}
