package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.topic.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.services.s3.model.Event;
import software.amazon.awssdk.services.s3.model.QueueConfiguration;

/** The same against MinIO, which also sends events of its own to the ingest topic. */
@Tag("slow")
class MinioSourcesTest extends S3SourcesTest {
  MinioSourcesTest(@TempDir Path folder) throws IOException {
    super(folder);
  }

  @BeforeAll
  static void startServer(@TempDir Path folder) throws IOException {
    stopServer(); // JUnit has run the hidden method too.
    store = Store.minio(folder, Map.of());
  }

  @Test
  void anObjectThatIsPutIntoTheBucketBecomesRows(@TempDir Path folder) throws Exception {
    try (Site own = new Site(folder);
        Store notifying =
            Store.minio(
                folder,
                Map.of(
                    "MINIO_NOTIFY_KAFKA_ENABLE_SPILLWAY", "on",
                    "MINIO_NOTIFY_KAFKA_BROKERS_SPILLWAY",
                        own.user.environment.get("SPILLWAY_KAFKA_BOOTSTRAP_SERVERS"),
                    "MINIO_NOTIFY_KAFKA_TOPIC_SPILLWAY", own.kafka.topic(Topic.INGEST).name()))) {
      QueueConfiguration queue =
          QueueConfiguration.builder()
              .queueArn("arn:minio:sqs::SPILLWAY:kafka")
              .events(Event.S3_OBJECT_CREATED, Event.S3_OBJECT_REMOVED)
              .build();
      notifying.client.createBucket(request -> request.bucket("drop"));
      notifying.client.putBucketNotificationConfiguration(
          request ->
              request
                  .bucket("drop")
                  .notificationConfiguration(all -> all.queueConfigurations(queue)));
      own.user.environment.putAll(notifying.environment());
      own.user.environment.put("SPILLWAY_SOURCES_ALLOW", "s3://drop/prices");
      own.user.ok("config", "set", "--cluster", "sources.routes", "s3://drop/prices/=feed:shop");
      Standing up = own.start("up");

      String key = "prices/größe 1+2 100%.xml";
      notifying.put("drop", key, "<l><p k='a'/><p k='b'/></l>");
      notifying.client.putObjectTagging(
          request ->
              request
                  .bucket("drop")
                  .key(key)
                  .tagging(
                      tags ->
                          tags.tagSet(
                              List.of(
                                  software.amazon.awssdk.services.s3.model.Tag.builder()
                                      .key("seen")
                                      .value("yes")
                                      .build()))));
      Standing.until(() -> up.metric("spillway_bucket_events_total{kind=\"other\"}") == 1);
      String job = own.user.ok("jobs", "list", "--json").job();
      User.Result loaded = own.end(job);
      assertThat(loaded.outcome()).isEqualTo("done records=2 created=2");
      assertThat(loaded.err()).doesNotContain("replaced");

      String sent =
          own.messages(Topic.INGEST).stream()
              .filter(text -> text.contains("ObjectCreated:Put\""))
              .findFirst()
              .orElseThrow();
      assertThat(own.end(own.drop(sent)).err()).contains("has come before, as job " + job);
      assertThat(own.user.rows("select source from shop.document"))
          .containsExactly("[\"s3://drop/" + key + "\"]");
    }
  }
}
