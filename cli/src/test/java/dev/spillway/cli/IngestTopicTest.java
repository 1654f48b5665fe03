package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Envelope;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.task.Task;
import dev.spillway.common.topic.ControlTopic;
import dev.spillway.common.topic.Outbox;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.value.Bytes;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What workers and indexers make of the ingest topic, and the commands about their jobs. */
class IngestTopicTest {
  @AutoClose private final Site site;
  private final User user;

  IngestTopicTest(@TempDir Path folder) {
    this.site = new Site(folder);
    this.user = site.user;
  }

  @Test
  void everyFormOfRequestLoadsAndNonsenseFailsAloneWithItsReason() throws Exception {
    user.run("mappings", "add", user.file("shop.yaml", Site.MAPPING));
    String path = user.file("a b.xml", "<l><other x='1'/><other x='2'/></l>");
    Map<String, String> expected = new LinkedHashMap<>();
    expected.put(site.drop("what is this"), "neither a whole path");
    expected.put(site.drop(null, null), "is empty");
    expected.put(site.drop(new byte[] {(byte) 0xC3, 0, 1}, null), "neither XML nor text");
    expected.put(site.drop("{\"source\": "), "malformed");
    expected.put(site.drop("{\"sorce\":\"/a\"}"), "Did you mean \"source\"");
    expected.put(site.drop("/etc/hostname"), "sources.allow");
    expected.put(
        site.drop("/" + new BigInteger(20_000, new Random(1)).toString(36)), "sources.allow");
    expected.put(site.drop("/a\0b"), "no possible path");
    expected.put(site.drop("https://me:hush@127.0.0.1:1/a.xml"), "https://127.0.0.1:1/a.xml");
    expected.put(site.drop(path.getBytes(UTF_8), "shoq"), "Did you mean \"shop\"");
    expected.put(site.drop("<l><item k='1'>"), "failed");
    expected.put(site.drop(path + "\r\n"), "\"created\":2");
    expected.put(
        site.drop(
            "{\"source\":\""
                + Path.of(path).toUri()
                + "\",\"record\":\"other\",\"key\":[\"@x\"],\"category\":\"third\"}"),
        "\"created\":2");
    expected.put(
        site.drop(
            "{\"source\":\"" + user.file("i.xml", Site.items(3)) + "\",\"mapping\":\"shop\"}"),
        "\"records\":3");
    expected.put(site.drop(Site.gzip(Site.items(5)), "shop"), "\"records\":5");
    expected.put(
        site.drop(Site.items(3000).getBytes(StandardCharsets.UTF_16), "shop"), "\"records\":3000");
    site.start("up");

    expected.forEach(
        (job, said) ->
            assertThat(site.end(job).out())
                .contains(
                    said.replaceAll("Did you mean \"(\\w+)\"", "Did you mean \\\\\"$1\\\\\"")));
    assertThat(user.rows(Site.TOTALS)).containsExactly(Site.totalsOf(3000));
    assertThat(
            user.rows(
                "select count(*) filter (where state = 'done'), count(*) filter (where job::text like '%hush%') from spillway.job"))
        .containsExactly("[5,0]");
  }

  @Test
  void aRegisteredMappingBringsItsSchemaAndAJobKeepsTheVersionItStartedWith() throws Exception {
    String schema = "<schema xmlns='http://www.w3.org/2001/XMLSchema'>%s</schema>";
    Path part =
        Path.of(
            user.file(
                "part.xsd",
                schema.formatted(
                    "<element name='item'><complexType><attribute name='k'/><attribute name='v' type='byte'/></complexType></element>")));
    user.file("item.xsd", schema.formatted("<include schemaLocation='part.xsd'/>"));
    site.start("up");
    user.run("mappings", "add", user.file("m.yaml", Site.MAPPING + "\nvalidate: {xsd: item.xsd}"));
    Files.delete(part);
    String file = user.file("in.xml", "<l><item k='1' v='1'/><item k='2' v='999'/>");
    String cutOff = site.drop(file.getBytes(UTF_8), "shop");
    assertThat(site.end(cutOff).outcome()).isEqualTo("failed records=2 created=1 rejected=1");

    assertThat(user.run("mappings", "add", user.file("m.yaml", Site.MAPPING)).out())
        .startsWith("Replaced");
    user.file("in.xml", "<l><item k='1' v='1'/><item k='2' v='999'/></l>");
    user.run("jobs", "retry", cutOff);

    assertThat(site.end(cutOff).outcome()).isEqualTo("done records=2 unchanged=1 rejected=1");
    assertThat(user.run("replay", cutOff, "--json").outcome())
        .isEqualTo("done records=1 rejected=1");
    assertThat(site.end(site.drop(file.getBytes(UTF_8), "shop")).outcome())
        .isEqualTo("done records=2 created=1 unchanged=1");
    assertThat(user.run("mappings", "show", "shop").out()).isEqualTo(Site.MAPPING);
    assertThat(user.run("load", file, "--mapping", "shop", "--json").outcome())
        .isEqualTo("done records=2 unchanged=2");
  }

  @Test
  void aJobCanBeCancelledWhileQueuedAndItsRetryKeepsItsPlaceInTheOrder() throws Exception {
    String first = site.submit(user.file("1.xml", "<l><item k='a' v='1'/><item k='b' v='1'/></l>"));
    String second = site.submit(user.file("2.xml", "<l><item k='a' v='2'/></l>"));
    assertThat(user.run("jobs", "list", "--json").json())
        .extracting(job -> job.get("state").asText())
        .containsExactly("queued", "queued");
    assertThat(user.run("jobs", "wait", first, "--timeout", "0").err())
        .contains("No worker is running");
    assertThat(user.run("jobs", "cancel", first).status()).isZero();
    site.start("up");
    assertThat(site.end(second).outcome()).isEqualTo("done records=1 created=1");
    assertThat(site.end(first).status()).isEqualTo(1);
    assertThat(user.run("jobs", "cancel", second).err()).contains("is done");

    user.run("jobs", "retry", first);

    assertThat(site.end(first).outcome()).isEqualTo("done records=2 created=1 superseded=1");
    assertThat(
            user.rows(
                "select key, v from spillway.node join category.item on id = node_id order by key"))
        .containsExactly("[\"a\",2]", "[\"b\",1]");
  }

  @Test
  void aRetryOfAMendedFileOutranksAndReplacesWhatTheFirstAttemptStored() throws Exception {
    site.start("up");
    String keyed = site.submit(user.file("k.xml", "<l><!-- a long comment --><item k='a' v='1'/>"));
    String keyless = site.drop(user.file("n.xml", "<l><note n='1'/><note n='2'/>"));
    assertThat(List.of(site.end(keyed).outcome(), site.end(keyless).outcome()))
        .containsExactly("failed records=1 created=1", "failed records=2 created=2");
    user.file("k.xml", "<l><item k='a' v='2'/></l>");
    user.file("n.xml", "<l><note n='1'/><note n='2'/><note n='3'/></l>");

    user.run("jobs", "retry", keyed);
    user.run("jobs", "retry", keyless);

    assertThat(List.of(site.end(keyed).outcome(), site.end(keyless).outcome()))
        .containsExactly("done records=1 updated=1", "done records=3 created=3");
    assertThat(
            user.rows("select (select v from category.item), (select count(*) from category.note)"))
        .containsExactly("[2,3]");
  }

  @Test
  void anEmptyFieldDoesNotWidenTheColumnThatAnEarlierJobTyped() {
    site.start("up");
    site.end(site.drop("<l><i><n>1</n></i><i><n>2</n></i></l>"));
    try (ControlTopic control = new ControlTopic(site.kafka)) {
      Standing.until(() -> control.catchUp().get(ControlTopic.Shelf.TYPES, "i").isPresent());
    }

    site.end(site.drop("<l><i><n/></i><i><n/></i></l>"));

    assertThat(user.rows("select sum(n), count(*) from category.i")).containsExactly("[3,4]");
  }

  @Test
  void pruningLeavesNothingButTheJobsRowsWhichStillTurnARepeatAway() throws Exception {
    user.environment.put("SPILLWAY_JOBS_KEEP_DAYS", "0");
    Standing first = site.start("up");
    String file = user.file("in.xml", Site.items(20_000));
    String job = site.submit(file);
    String failed = site.drop("nonsense");
    site.end(job);
    site.end(failed);
    first.stop();
    user.rows("update category.item set v = 0");

    Standing second = site.start("up");
    Standing.until(() -> site.held(Topic.INGEST) == 0);
    Outbox outbox = new Outbox(site.kafka);
    outbox.send(
        new Task.Plan(
            new Ticket(site.kafka.topic(Topic.INGEST).id(), 0, Instant.EPOCH, 0),
            new Envelope(Bytes.of(Site.items(9).getBytes(UTF_8)), "", ""),
            Bytes.EMPTY,
            null));
    outbox.flush();
    Standing.until(
        () ->
            second.metric("spillway_sent_records_total") == 9
                && site.held(Topic.SPLITS) + site.held(Topic.ROWS) == 0);

    assertThat(user.rows(Site.TOTALS)).containsExactly("[20000,0]");
    assertThat(
            user.rows(
                "select (select count(*) from spillway.mark), (select count(*) from spillway.job_tally), count(plan), count(*) from spillway.job"))
        .containsExactly("[0,0,0,2]");
    assertThat(user.run("jobs", "retry", failed).err()).contains("jobs.keep_days");
    try (ControlTopic control = new ControlTopic(site.kafka)) {
      assertThat(control.catchUp().all(ControlTopic.Shelf.PLAN)).isEmpty();
    }
  }
}
