package dev.spillway.ingest.request;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.home.Home;
import dev.spillway.common.message.Arrival;
import dev.spillway.common.message.Envelope;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.value.Bytes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The forms that Amazon S3, SNS, EventBridge, MinIO and Ceph give their events. */
class BucketEventTest {
  private static final Kafka.TopicInfo INGEST = new Kafka.TopicInfo("ingest", "id", 1);

  private static final String BRIDGED =
      "{'version':'0','source':'aws.s3','detail-type':'Object Created','time':'2026-01-02T03:04:05Z','resources':['arn:aws:s3:::drop'],"
          + "'detail':{'bucket':{'name':'drop'},'object':{'key':'in/a+b%2B.xml','size':5,'etag':'e1','sequencer':'0a1f'},'reason':'PutObject'}}";

  private static String event(String source, String name, String key) {
    return "{'Records':[{'eventSource':'%s','eventName':'%s','eventTime':'2026-01-02T03:04:05.678Z','s3':{'bucket':{'name':'drop'},'object':{'key':'%s','eTag':'e1','versionId':null,'sequencer':'0A1F','metadata':[{'key':'x','val':'y'}]}}}]}"
        .formatted(source, name, key);
  }

  private static String inSns(String event) {
    return "{'Type':'Notification','Subject':'Amazon S3 Notification','Message':'"
        + event.replace("'", "\\'")
        + "'}";
  }

  private static Envelope message(String text) {
    return new Envelope(Bytes.of(text.replace('\'', '"').getBytes(UTF_8)), "", "");
  }

  private static Arrival arrival(String text) {
    return Requests.describe(message(text), INGEST, 7);
  }

  @Test
  void oneWriteIsTheSameEventInEveryForm() {
    String amazon = event("aws:s3", "ObjectCreated:Put", "in/a+b%2B.xml");
    Arrival expected = arrival(amazon);
    assertThat(expected.kind()).isEqualTo(Arrival.Kind.NEW_OBJECT);
    assertThat(expected.source()).isEqualTo("s3://drop/in/a b+.xml");
    assertThat(expected.eventId()).isNotEmpty();
    assertThat(
            Stream.of(
                    inSns(amazon),
                    BRIDGED,
                    inSns(BRIDGED),
                    "\uFEFF\n " + amazon + "\r\n",
                    event("minio:s3", "s3:ObjectCreated:CompleteMultipartUpload", "in%2Fa+b%2B.xml")
                        .replaceFirst(
                            "\\{", "{'EventName':'s3:ObjectCreated:Put','Key':'drop/in/a b+.xml',"),
                    event("ceph:s3", "ObjectCreated:Copy", "in/a b+.xml"))
                .map(BucketEventTest::arrival))
        .containsOnly(expected);
  }

  @Test
  void anotherWriteIsAnotherEventAndOneThatTellsNoWriteIsNeverARepeat() {
    String event = event("aws:s3", "ObjectCreated:Put", "a.xml");
    assertThat(
            Stream.of(
                    event,
                    event.replace("0A1F", "0A20"),
                    event.replace("e1", "e2"),
                    event.replace("a.xml", "b.xml"))
                .map(text -> arrival(text).eventId()))
        .doesNotHaveDuplicates();
    assertThat(arrival("{'Records':[{'s3':{'bucket':{'name':'b'},'object':{'key':'100%.xml'}}}]}"))
        .isEqualTo(new Arrival(Arrival.Kind.NEW_OBJECT, "s3://b/100%.xml", ""));
  }

  @Test
  void whatTellsOfNoNewSourceIsPassedOver() {
    String test = "{'Service':'Amazon S3','Event':'s3:TestEvent','Bucket':'drop'}";
    assertThat(
            Stream.of(
                    test,
                    inSns(test),
                    "{'Type':'SubscriptionConfirmation','Message':'Confirm it'}",
                    BRIDGED.replace("Object Created", "Object Deleted"),
                    event("aws:s3", "ObjectRemoved:Delete", "a.xml"),
                    event("minio:s3", "s3:ObjectCreated:PutTagging", "a.xml"),
                    event("minio:s3", "s3:ObjectAccessed:Get", "a.xml"),
                    event("aws:s3", "ObjectCreated:Put", "in/"),
                    event("aws:s3", "ObjectCreated:Put", "in/_SUCCESS"),
                    event("aws:s3", "ObjectCreated:Put", "in/a.xml.part"))
                .map(text -> arrival(text).kind()))
        .containsOnly(Arrival.Kind.OTHER_EVENT);
  }

  @Test
  void aRequestIsNoEventAndABrokenEventIsAJobThatSaysWhy() {
    assertThat(arrival("{'source':'/a.xml'}"))
        .isEqualTo(new Arrival(Arrival.Kind.REQUEST, "/a.xml", ""));
    assertThat(arrival(event("aws:s3", "ObjectCreated:Put", ".drop/a.xml")).kind())
        .isEqualTo(Arrival.Kind.NEW_OBJECT);
    String event = event("aws:s3", "ObjectCreated:Put", "a.xml");
    for (String broken :
        List.of(
            event + event,
            event.substring(0, 50),
            "{'Records':[{}]}",
            "{'Records':5}",
            inSns("hello"))) {
      assertThat(arrival(broken))
          .as(broken)
          .isEqualTo(new Arrival(Arrival.Kind.REQUEST, "ingest@7", ""));
    }
    assertThatThrownBy(() -> BucketEvent.in(message("{'Records':[{}]}")))
        .hasMessageContaining("has no /Records/0/s3/bucket/name");
  }

  @Test
  void aRouteTakesAnyUserAndTheRealPathOfItsFolder(@TempDir Path home) throws IOException {
    Path real = Files.createDirectory(home.resolve("real")).toRealPath();
    Path link = Files.createSymbolicLink(home.resolve("link"), real);
    Routes routes =
        new Routes(
            Settings.read(
                new Home(home),
                Map.of(),
                Map.of(
                    "sources.routes",
                    link
                        + "/=mapping:local, sftp://h/in=mapping:any, sftp://bob@h/in=mapping:bob")));
    assertThat(
            Stream.of(
                    link + "/a.xml",
                    real + "/a.zip!/a.xml",
                    real + "ly/a.xml",
                    "sftp://al@h/in/a",
                    "sftp://bob@h/in/a")
                .map(source -> routes.apply(JobRequest.plain(source, "")).mappingName()))
        .containsExactly("local", "local", "", "any", "bob");
  }

  @Test
  void theLongestRouteWinsAndNoneEndsInsideAName(@TempDir Path home) {
    Routes routes =
        new Routes(
            Settings.read(
                new Home(home),
                Map.of(),
                Map.of(
                    "sources.routes",
                    "s3://d/=mapping:rest, s3://d/prices=feed:shop, s3://d/day=1/=feed:day, /in/camt_ = mapping:bank,")));
    assertThat(
            Stream.of(
                    "s3://d/prices/a.xml",
                    "s3://d/prices-old/a.xml",
                    "S3://d/day=1/a",
                    "file:///in/x/../camt_1.xml",
                    "s3://dd/a.xml")
                .map(source -> routes.apply(JobRequest.plain(source, "")))
                .map(
                    request ->
                        request.feed() == null ? request.mappingName() : request.feed().name()))
        .containsExactly("shop", "rest", "day", "bank", "");
    assertThat(routes.apply(JobRequest.plain("s3://d/prices/a.xml", "own")))
        .isEqualTo(JobRequest.plain("s3://d/prices/a.xml", "own"));
    for (String wrong :
        List.of(
            "s3://d/=shop",
            "in=feed:a",
            "/a=feed:a /b=feed:b",
            "/a=feed:a,/a=feed:b",
            "s3a://d/=feed:a",
            "s3:/d/=feed:a",
            "sftp://me:secret@h/=feed:a")) {
      assertThatThrownBy(
              () -> Settings.read(new Home(home), Map.of(), Map.of("sources.routes", wrong)))
          .hasMessageContaining("must be entries such as");
    }
  }
}
