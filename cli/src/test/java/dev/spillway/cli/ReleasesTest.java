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
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.job.FrozenPlan;
import dev.spillway.ingest.request.Requests;
import dev.spillway.ingest.split.Split;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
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
  private record Message(Topic topic, String key, String base64) {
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
    List<Message> messages =
        Files.readAllLines(release.resolve("messages.txt")).stream()
            .map(line -> line.split(" ", -1))
            .map(parts -> new Message(Topic.valueOf(parts[0]), parts[1], parts[2]))
            .toList();
    try (Site site = new Site(folder)) {
      for (Message message : messages) {
        if (message.topic() == Topic.ROWS || message.topic() == Topic.CONTROL) {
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
      }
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
