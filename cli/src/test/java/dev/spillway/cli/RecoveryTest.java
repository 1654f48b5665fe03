package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.indexer.database.Database;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One fault at a time, each at a known point. The fault run in load-tests mixes them. */
@Tag("slow")
class RecoveryTest {
  private static final int MANY = 60_000;

  @AutoClose private final Site site;
  private final User user;

  RecoveryTest(@TempDir Path folder) {
    this.site = new Site(folder);
    this.user = site.user;
    user.environment.put("SPILLWAY_WORKER_BACKLOG", "2MB");
    user.environment.put("SPILLWAY_SPLIT_SIZE", "512KB");
  }

  /** Starts a worker, and returns once it waits for indexers, of which there are none. */
  private Standing workerThatIsHeldBack() {
    Standing worker = site.start("worker");
    Standing.until(() -> worker.metric("spillway_backlog_bytes") >= 2 << 20);
    return worker;
  }

  private Database database(Database.Client client) {
    return Database.open(
        user.environment.get("SPILLWAY_DATABASE_URL"),
        user.environment.get("SPILLWAY_DATABASE_PASSWORD"),
        2,
        client);
  }

  @Test
  void aWorkerWaitsForIndexersAndASmallJobGetsPastTheLargeOne() throws Exception {
    user.environment.put("SPILLWAY_WORKER_THREADS", "1");
    String large =
        site.submit(
            Files.write(site.folder.resolve("in.gz"), Site.gzip(Site.items(MANY))).toString());
    Standing worker = workerThatIsHeldBack();
    String small = site.drop("<l><other n='1'/><other n='2'/></l>");
    List<String> senders = new ArrayList<>();
    try (TopicReader rows = new TopicReader(site.kafka, Topic.ROWS)) {
      Standing.until(
          () -> {
            rows.read(1, 0, record -> senders.add(MessageFormat.read(record.value()).job().id()));
            return senders.contains(small);
          });
    }
    assertThat(worker.metric("spillway_sent_bytes_total")).isLessThan(3 << 20);

    site.start("indexer");

    assertThat(site.end(large).outcome()).isEqualTo("done records=60000 created=60000");
    Standing.until(() -> site.held(Topic.ROWS) + site.held(Topic.SPLITS) == 0);
  }

  @Test
  void workersShareACompressedSource() throws Exception {
    List<Standing> workers = List.of(site.start("worker"), site.start("worker"));
    site.start("indexer");
    Standing.until(
        () -> workers.stream().allMatch(worker -> worker.log().contains("now working on")));
    String job =
        site.submit(
            Files.write(site.folder.resolve("in.gz"), Site.gzip(Site.items(MANY))).toString());

    assertThat(site.end(job).outcome()).isEqualTo("done records=60000 created=60000");
    assertThat(workers)
        .allSatisfy(
            worker -> assertThat(worker.metric("spillway_sent_records_total")).isPositive());
    Standing.until(() -> site.held(Topic.SPLITS) == 0);
  }

  @Test
  void theNextWorkerSkipsWhatAStoppedOneHasSentOfASplit() throws Exception {
    user.environment.put("SPILLWAY_SPLIT_SIZE", "1GB");
    String job =
        site.submit(
            Files.writeString(site.folder.resolve("in.xml"), Site.items(3 * MANY)).toString());
    Standing first = workerThatIsHeldBack();
    Standing indexer = site.start("indexer");
    Standing.until(() -> noted() > 0);
    indexer.stop();
    first.stop();
    long sent = noted();

    Standing second = site.start("worker");
    site.start("indexer");

    assertThat(site.end(job).outcome()).isEqualTo("done records=180000 created=180000");
    assertThat(second.metric("spillway_sent_records_total"))
        .isEqualTo(3 * MANY - sent)
        .isPositive();
    assertThat(user.rows("select count from spillway.job_tally where name = 'category:item'"))
        .containsExactly("[180000]");
    assertThat(first.status()).isZero();
  }

  /** How far the journals say that the first split has been sent. */
  private long noted() {
    AtomicLong sent = new AtomicLong();
    try (TopicReader journal = new TopicReader(site.kafka, Topic.SPLITS)) {
      journal.read(
          1,
          0,
          record -> {
            if (TaskFormat.read(record.value()) instanceof TaskMessage.Note note) {
              sent.set(note.sent());
            }
            return true;
          });
    }
    return sent.get();
  }

  @Test
  void rowsThatTheBrokersLoseAreSentAgain() throws Exception {
    String job = site.submit(user.file("in.xml", Site.items(MANY)));
    workerThatIsHeldBack();
    Kafka.TopicInfo rows = site.kafka.topic(Topic.ROWS);
    site.kafka.deleteBelow(Map.of(rows.partition(2), site.kafka.ends(Topic.ROWS).get(2)));

    Standing indexer = site.start("indexer");

    assertThat(site.end(job).outcome()).isEqualTo("done records=60000 created=60000");
    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(MANY));
    assertThat(indexer.metric("spillway_resends_total")).isEqualTo(1);
  }

  @Test
  void aSourceThatChangesBetweenItsSplitsFailsItsJob() throws Exception {
    String job = site.submit(user.file("in.xml", Site.items(MANY)));
    workerThatIsHeldBack().stop();
    user.file("in.xml", Site.items(MANY).replace("v='5", "v='6"));

    site.start("up");

    assertThat(site.end(job).out()).contains("\"failed\"").contains("changed while it was read");
  }

  @Test
  void aBatchThatCannotBeReadFailsItsJobAndNoOther() throws Exception {
    String job = site.submit(user.file("in.xml", Site.items(MANY)));
    workerThatIsHeldBack();
    Outbox outbox = new Outbox(site.kafka);
    try (TopicReader rows = new TopicReader(site.kafka, Topic.ROWS)) {
      ConsumerRecord<byte[], byte[]> real = rows.first(1).orElseThrow();
      outbox.send(
          Topic.ROWS,
          0,
          new String(real.key(), UTF_8),
          Arrays.copyOf(real.value(), real.value().length / 2),
          offset -> {});
    }
    outbox.send(Topic.ROWS, 1, "a stranger's", "SW\u007F".getBytes(UTF_8), offset -> {});
    outbox.send(Topic.SPLITS, 1, "a stranger's", new byte[] {1, 2, 3}, offset -> {});
    outbox.flush();

    site.start("indexer");

    assertThat(site.end(job).out()).contains("\"failed\"").contains("cannot be read");
    assertThat(site.end(site.drop("<l><other n='1'/><other n='2'/></l>")).outcome())
        .isEqualTo("done records=2 created=2");
  }

  @Test
  void aSplitThatKillsOneWorkerAfterAnotherFailsItsJob() throws Exception {
    user.environment.put("SPILLWAY_WORKER_MAX_CRASHES", "2");
    user.environment.put("SPILLWAY_LIMITS_RECORD_SIZE", "512MB");
    String job =
        site.submit(
            user.file(
                "in.xml", "<l><item k='1' v='1'>" + "<a/>".repeat(3_000_000) + "</item></l>"));
    site.start("indexer");
    try (Processes processes = new Processes(site.folder, "64m")) {
      for (int crash = 1; crash <= 2; crash++) {
        assertThat(processes.start(user.environment, "worker").waitFor()).isNotZero();
      }
      Process survivor = processes.start(user.environment, "worker");

      assertThat(site.end(job).out()).contains("\"failed\"").contains("2 workers died");
      assertThat(site.end(site.drop("<l><other n='1'/><other n='2'/></l>")).outcome())
          .isEqualTo("done records=2 created=2");
      survivor.destroy();
      assertThat(processes.outputOf(survivor)).endsWith("stopped\n");
    }
  }

  @Test
  void theSessionOfAFrozenIndexerIsEndedWhenItHoldsOthersUp() throws Exception {
    try (Database frozen = database(Database.Client.INDEXER)) {
      Handle session = frozen.jdbi().open();
      session.getConnection().setAutoCommit(false);
      session.execute("lock table spillway.mark");

      assertThat(user.load("<item k='1'/>", "key: '@k'").outcome())
          .isEqualTo("done records=1 created=1");
      assertThatThrownBy(() -> session.execute("select 1"))
          .hasMessageContaining("terminating connection");
    }
  }

  @Test
  void aLoadThatIsStoppedSaysHowToGoOnAndGoesOnFromThere() throws Exception {
    user.environment.put("SPILLWAY_SOURCES_ALLOW", "/nowhere");
    Standing load =
        site.start(
            "load",
            user.file("in.xml", Site.items(3 * MANY)),
            "--mapping",
            user.file("m.yaml", Site.MAPPING));
    Standing.until(() -> !user.rows("select 1 from spillway.job where records > 10000").isEmpty());
    load.stop();
    String job =
        user.run("jobs", "list", "--state", "cancelled", "--json")
            .json()
            .get(0)
            .get("job")
            .asText();
    assertThat(load.log()).contains("jobs retry " + job);

    User.Result rest = user.run("jobs", "retry", job, "--json");

    assertThat(rest.err()).contains("Going on with");
    assertThat(rest.outcome()).isEqualTo("done records=180000 created=180000");
    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(3 * MANY));
  }

  @Test
  void aJobWithTooManyRejectsStopsWithoutReadingItsWholeSource() throws Exception {
    String job =
        site.submit(
            user.file("in.xml", Site.items(MANY).replace("v='", "v='x")), "--max-rejects", "5");
    site.start("up");

    User.Result result = site.end(job);

    assertThat(result.out()).contains("\"failed\"").contains("--max-rejects");
    assertThat(result.json().get(0).get("rejected").asLong()).isBetween(6L, 200L);
  }
}
