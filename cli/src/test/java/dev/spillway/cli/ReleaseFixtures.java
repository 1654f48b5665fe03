package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Release;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.JobFailed;
import dev.spillway.common.message.JobListed;
import dev.spillway.common.message.JobRef;
import dev.spillway.common.message.JobStarted;
import dev.spillway.common.message.MessageFormat;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import dev.spillway.common.value.Bytes;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.upkeep.PublishedTypes;
import dev.spillway.ingest.request.RequestJson;
import dev.spillway.ingest.split.Split;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes the files that {@link ReleasesTest} and {@link SurfaceTest} read, for today's version. It
 * is run once for a release, with {@code -Dtest=ReleaseFixtures -Drelease.write}.
 */
@EnabledIfSystemProperty(named = "release.write", matches = ".*")
class ReleaseFixtures {
  private static final String MAPPING =
      """
      name: shop
      skip_unchanged: true
      history: 3
      records:
        - path: item
          category: item
          key: '@k'
          index_extended_data: [rest]
          attributes:
            shop: /list/@shop
            text: {path: t, index: true}
            integer: {path: '@i', type: integer}
            decimal: {path: '@d', type: decimal}
            real: {path: '@r', type: real}
            boolean: {path: '@b', type: boolean}
            date: {path: '@day', type: date}
            timestamp: {path: '@at', type: timestamp}
            json: {path: j, type: json}
            xml: {path: x, type: xml}
            file: {path: f, type: file, encoding: base64}
            tags: {path: tag, many: true}
            parts: {each: part, attributes: {n: {path: ., type: integer}}}
        - {path: withdrawn, category: item, key: '@k', action: delete}
      """;

  private static final String ITEMS =
      """
      <list shop='north'>
      <item k='a' i='-7' d='1.50' r='0.25' b='true' day='2024-02-29' at='2024-02-29T13:45:00+01:00'><t>Fjørd</t><j>{"a":[1]}</j><x><y/></x><f>aGk=</f><tag>p</tag><tag>q</tag><part>1</part><part>2</part><rest>kept</rest></item>
      <item k='b'><t>R&D</t></item>
      <withdrawn k='gone'/>
      </list>
      """;

  private final Path release =
      Path.of(
          System.getProperty("project.root"), "cli/src/test/resources/releases", Release.VERSION);
  private final List<String> lines = new ArrayList<>();

  @Test
  void write(@TempDir Path folder) throws IOException {
    Files.createDirectories(release);
    try (Site site = new Site(folder)) {
      User user = site.user;
      user.ok("mappings", "add", user.file("shop.yaml", MAPPING));
      Standing worker = site.start("worker");
      String job = site.drop(ITEMS.getBytes(UTF_8), "shop");
      Standing.until(() -> site.held(Topic.ROWS) == 3);
      addAll(site, Topic.ROWS);
      addMadeByHand(
          (JobStarted)
              MessageFormat.read(Base64.getDecoder().decode(lines.get(0).split(" ", -1)[2])));
      Standing indexer = site.start("indexer");
      assertThat(site.end(job).outcome()).startsWith("done records=3");
      indexer.close();
      worker.close();

      user.ok("node", "create", "--file", user.file("lease.txt", "signed"));
      user.ok(
          "schedule",
          "add",
          "nightly",
          "--source",
          "/data/feeds/*.xml",
          "--mapping",
          "shop",
          "--cron",
          "30 2 * * *",
          "--zone",
          "Europe/Berlin",
          "--set",
          "sources.allow=/data/feeds");
      user.ok("config", "set", "--cluster", "jobs.keep_days", "30");
      for (String xml : List.of(ReleasesTest.prices("mon", 1), ReleasesTest.prices("tue", 100))) {
        assertThat(
                user.pipe(xml.getBytes(UTF_8), "load", "-", "--feed", "prices", "--key", "@k")
                    .status())
            .isZero();
      }
      try (Database database = user.database();
          ControlTopic control = new ControlTopic(site.kafka)) {
        PublishedTypes.update(database, control);
      }
      addAll(site, Topic.CONTROL);
      Files.write(release.resolve("messages.txt"), lines);
      Files.writeString(release.resolve("backup.sql"), user.ok("backup").out());
      Files.write(release.resolve("surface.txt"), Surface.lines());
    }
  }

  private void addAll(Site site, Topic topic) {
    try (TopicReader reader = new TopicReader(site.kafka, topic)) {
      for (int partition = 0; partition < site.kafka.topic(topic).partitions(); partition++) {
        reader.read(
            partition, 0, record -> add(topic, new String(record.key(), UTF_8), record.value()));
      }
    }
  }

  /** The kinds of message that one small job does not leave behind. */
  private void addMadeByHand(JobStarted started) throws IOException {
    Ticket first = started.job().ticket();
    List<Ticket> later =
        LongStream.rangeClosed(1, 3)
            .mapToObj(offset -> new Ticket(first.topicId(), offset, first.submitted(), 0))
            .toList();
    add(
        Topic.ROWS,
        later.get(0).key(),
        MessageFormat.write(
            new JobFailed(
                JobRef.unplanned(later.get(0), "/data/absent.xml"),
                "there is no such file",
                true)));
    add(
        Topic.ROWS,
        later.get(1).key(),
        MessageFormat.write(
            new JobListed(JobRef.unplanned(later.get(1), "/data/feeds"), later.subList(2, 3))));

    Task.Split earlier =
        (Task.Split)
            TaskFormat.read(
                ReleasesTest.messages(release.resolveSibling("0.1.0"), Topic.SPLITS)
                    .get(1)
                    .value());
    Task.Split split =
        new Task.Split(
            first, started.job().plan(), 1, 500, 0, Split.read(earlier.split()).toBytes());
    Envelope request = new Envelope(Bytes.of("/data/a.xml".getBytes(UTF_8)), "shop", "");
    for (TaskMessage task :
        List.of(
            new Task.Plan(first, request, started.plan(), null),
            split,
            new TaskMessage.Note(split.key(), 1, 70),
            new TaskMessage.Done(split.key()))) {
      add(Topic.SPLITS, "-", TaskFormat.write(task));
    }
    String json =
        "{'source':'/data/a.xml','feed':'prices','frozen':true,'key':'@k','repair':'doctype','max_rejects':7,'sync':true,'undo_on_failure':true,'infer_with':'/data/b.xml'}";
    add(
        Topic.INGEST,
        "-",
        RequestJson.write(RequestJson.read(json.replace('\'', '"'), "")).getBytes(UTF_8));
  }

  private boolean add(Topic topic, String key, byte[] value) {
    return lines.add(topic + " " + key + " " + Base64.getEncoder().encodeToString(value));
  }
}
