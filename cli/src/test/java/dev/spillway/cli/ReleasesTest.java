package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.common.message.CategoryTypes;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.task.Task;
import dev.spillway.common.task.TaskFormat;
import dev.spillway.common.task.TaskMessage;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.PublishedSettings;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.feed.FeedInference;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.split.Split;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What earlier releases have stored and sent, which every later one must read. The files in {@code
 * releases} are never changed; a release with a new format adds a folder of the same content.
 */
class ReleasesTest {
  /** One message, from a line with its topic, key and value. */
  record Message(Topic topic, String key, String base64) {
    byte[] value() {
      return Base64.getDecoder().decode(base64);
    }
  }

  @TempDir Path folder;

  static List<Path> releases() throws IOException {
    try (Stream<Path> all =
        Files.list(
            Path.of(System.getProperty("project.root"), "cli/src/test/resources/releases"))) {
      return all.sorted().toList();
    }
  }

  /** Those that have feeds, history and settings for the cluster. */
  static List<Path> releasesWithFeeds() throws IOException {
    return releases().stream().filter(release -> !release.endsWith("0.1.0")).toList();
  }

  static List<Message> messages(Path release, Topic... topics) throws IOException {
    return Files.readAllLines(release.resolve("messages.txt")).stream()
        .map(line -> line.split(" ", -1))
        .map(parts -> new Message(Topic.valueOf(parts[0]), parts[1], parts[2]))
        .filter(message -> List.of(topics).contains(message.topic()))
        .toList();
  }

  /** A file of the feed that such a release has stored. */
  static String prices(String day, int price) {
    return "<prices day='%s'><p k='x' price='%d' at='2024-02-29T13:45:00'><tier n='1'><tax>7</tax><tax>8</tax></tier><tier n='2'/></p><p k='y' price='2'/></prices>"
        .formatted(day, price);
  }

  @ParameterizedTest
  @MethodSource("releasesWithFeeds")
  void itsFeedCanBeUndoneAndLoadedAgainAndItsSettingsAndIndexesHold(Path release)
      throws IOException {
    User user = User.withServices(folder);
    user.ok("restore", release.resolve("backup.sql").toString());
    String stored =
        "select day, price, at, (select sum(cardinality(tax)) from prices.p__tier) from prices.p join prices.document d on d.node_id = document_id where k = 'x'";
    assertThat(user.rows(stored)).containsExactly("[\"tue\",100,\"2024-02-29T13:45:00\",2]");
    user.ok("jobs", "undo", user.ok("jobs", "list", "--limit", "1", "--json").job());
    assertThat(user.rows(stored)).containsExactly("[\"mon\",1,\"2024-02-29T13:45:00\",2]");
    assertThat(
            user.ok(
                    "load",
                    user.file("wed.xml", prices("wed", 3)),
                    "--feed",
                    "prices",
                    "--frozen",
                    "--json")
                .outcome())
        .isEqualTo("done records=2 updated=1 unchanged=1");
    assertThat(user.ok("config", "get", "jobs.keep_days").out()).isEqualTo("30\n");
    assertThat(user.ok("categories", "item").out()).contains("has an index on extended_data/rest");
    assertThat(user.ok("search", "item", "kept", "--path", "rest", "--json").json()).hasSize(1);
  }

  @ParameterizedTest
  @MethodSource("releasesWithFeeds")
  void whatItHasPublishedForWorkersIsRead(Path release) throws IOException {
    List<Message> published = messages(release, Topic.CONTROL);
    assertThat(published)
        .filteredOn(message -> message.key().equals("feed/prices"))
        .isNotEmpty()
        .allSatisfy(
            feed ->
                assertThat(new FeedInference("prices", Bytes.of(feed.value())).root())
                    .isEqualTo("prices"));
    try (Site site = new Site(folder);
        ControlTopic control = new ControlTopic(site.kafka)) {
      published.forEach(message -> send(site, message));
      assertThat(PublishedSettings.read(control.catchUp()))
          .contains(Map.of("jobs.keep_days", "30"));
    }
  }

  private static void send(Site site, Message message) {
    Kafka.await(
        site.kafka
            .producer()
            .send(
                new ProducerRecord<>(
                    site.kafka.topic(message.topic()).name(),
                    0,
                    message.key().getBytes(UTF_8),
                    message.value())));
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsDatabaseOpensWholeAndTakesMore(Path release) throws IOException {
    User user = User.withServices(folder);
    user.ok("restore", release.resolve("backup.sql").toString());

    assertHasTheItem(user);
    user.checkTree();
    assertThat(user.ok("search", "item", "%FJØRD%", "--json").json()).hasSize(1);
    assertThat(user.ok("node", "versions", "list", user.id("lease.txt"), "--json").json())
        .singleElement()
        .extracting(version -> version.at("/content/size").asInt())
        .isEqualTo(6);
    assertThat(user.ok("schedule", "list").out())
        .contains("nightly: /data/feeds/*.xml at \"30 2 * * *\" Europe/Berlin");
    assertThat(user.rows("select key from spillway.tombstone")).containsExactly("[\"gone\"]");
    String job = user.ok("jobs", "list", "--json").json().get(0).get("job").asText();
    assertThat(user.ok("replay", job, "--repair", "ampersands", "--json").outcome())
        .isEqualTo("done records=1 created=1");
    assertThat(
            user.rows(
                "select text, shop from category.item join spillway.node n on id = node_id where n.key = 'b'"))
        .containsExactly("[\"R&D\",\"north\"]");
    assertThat(user.load("<item k='a'/><item k='z'/>", "key: '@k'").outcome())
        .isEqualTo("done records=2 created=1 updated=1");
  }

  @ParameterizedTest
  @MethodSource("releases")
  void itsMessagesAreRead(Path release) throws IOException {
    List<Message> messages = messages(release, Topic.values());
    try (Site site = new Site(folder)) {
      messages(release, Topic.ROWS, Topic.CONTROL).forEach(message -> send(site, message));
      assertThat(site.user.ok("mappings", "show", "shop").out()).contains("category: item");
      site.start("indexer");
      Standing.until(
          () ->
              site.user
                  .rows("select state, records, rejected from spillway.job order by job_order")
                  .equals(List.of("[\"done\",3,1]", "[\"failed\",0,0]", "[\"done\",0,0]")));
      assertHasTheItem(site.user);
    }
    assertThat(messages)
        .filteredOn(message -> message.key().equals("types/item"))
        .singleElement()
        .satisfies(
            types ->
                assertThat(CategoryTypes.read(Bytes.of(types.value())).of("", "real"))
                    .contains(AttributeType.REAL));
    assertThat(
            messages.stream()
                .filter(message -> message.topic() == Topic.SPLITS)
                .map(message -> TaskFormat.read(message.value())))
        .satisfiesExactly(
            task ->
                assertThat(new FrozenPlan(((Task.Plan) task).earlier()).mapping().yaml())
                    .contains("category: item"),
            task ->
                assertThat(Split.read(((Task.Split) task).split()).start().place().line())
                    .isEqualTo(3),
            note -> assertThat(((TaskMessage.Note) note).sent()).isEqualTo(70),
            done -> assertThat(done).isInstanceOf(TaskMessage.Done.class));
    assertThat(messages)
        .filteredOn(message -> message.topic() == Topic.INGEST)
        .singleElement()
        .satisfies(
            request ->
                assertThat(
                        Requests.read(new Envelope(Bytes.of(request.value()), "", "")).maxRejects())
                    .isEqualTo(7));
  }

  private static void assertHasTheItem(User user) {
    JsonNode node = user.ok("node", "get", user.id("a"), "--json").json().get(0);
    assertThat(node.at("/categories/item"))
        .isEqualTo(
            User.parse(
                """
        {"shop":"north","text":"Fjørd","integer":-7,"decimal":1.50,"real":0.25,"boolean":true,"date":"2024-02-29","timestamp":"2024-02-29T12:45:00Z",
         "json":{"a":[1]},"xml":"<x><y/></x>","file":{"sha256":"8f434346648f6b96df89dda901c5176b10a6d83961dd3c1ac88b59b2dc327aa4","size":2},
         "tags":["p","q"],"parts":[{"n":1},{"n":2}]}"""));
    assertThat(node.get("extended_data")).hasToString("{\"rest\":\"kept\"}");
  }
}
