package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Ticket;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.embedded.kafka.Broker;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.job.JobStates;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A Kafka that someone else runs: set up beforehand, resized, put back from a copy, or one of two.
 */
class SharedKafkaTest {
  private static final String KEYED = "key: '@k', attributes: {v: '@v'}";

  /** As a hosted service's, it refuses the settings that are about its own disks. */
  public static final class Hosted implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
      if (request.configs().containsKey("segment.bytes")
          || (request.topic().endsWith("rows") && request.configs().containsKey("retention.ms"))) {
        throw new PolicyViolationException("this setting cannot be changed");
      }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @TempDir Path folder;

  private static Admin admin(User user) {
    return Admin.create(
        Map.<String, Object>of(
            "bootstrap.servers", user.environment.get("SPILLWAY_KAFKA_BOOTSTRAP_SERVERS")));
  }

  private static String topic(User user, String name) {
    return user.environment.get("SPILLWAY_TOPICS_PREFIX") + "." + name;
  }

  /** Leaves the database as it would be had the topic once gone on up to an offset. */
  private static String pretendAJobAt(Site site, long offset) {
    Ticket lost =
        new Ticket(site.kafka.topic(Topic.INGEST).id(), offset, Instant.now().minusSeconds(60), 0);
    try (Database database = site.user.database()) {
      database
          .jdbi()
          .useHandle(
              handle -> {
                JobStates.queue(handle, lost, "lost.xml");
                handle.execute(
                    "update spillway.job set state = 'done', finished = now() where id = ?",
                    lost.id());
                handle.execute(
                    "update spillway.node set job_order = (select job_order from spillway.job where id = ?) where key is not null",
                    lost.id());
              });
    }
    return lost.id();
  }

  @Test
  void theLaterLoadWinsWhenTwoKafkasTakeTurnsOnOneDatabase() throws IOException {
    User user = User.withServices(folder);
    String prefix = user.environment.get("SPILLWAY_TOPICS_PREFIX");
    for (int day = 0; day < 4; day++) {
      user.environment.put("SPILLWAY_TOPICS_PREFIX", prefix + "-" + day % 2);
      user.load("<item k='a' v='" + day + "'/>", KEYED);
      assertThat(user.rows("select v from category.item")).containsExactly("[\"" + day + "\"]");
    }
    assertThat(user.ok("jobs", "list", "--json").json())
        .extracting(job -> job.get("job").asText().replaceFirst(".*-", ""))
        .containsExactly("0", "0", "1", "1");
  }

  @Test
  void aLoadGoesOnAfterTheOffsetsThatTheIngestTopicHasLost() throws IOException {
    try (Site site = new Site(folder)) {
      site.user.load("<item k='a' v='1'/>", KEYED);
      pretendAJobAt(site, 5);
      assertThat(site.user.load("<item k='a' v='2'/>", KEYED).outcome())
          .isEqualTo("done records=1 updated=1");
    }
  }

  @Test
  void aRequestThatWasGivenAnOldJobsIdFailsAndSaysSo() throws IOException {
    try (Site site = new Site(folder)) {
      String old = pretendAJobAt(site, 0);
      pretendAJobAt(site, 3);
      String file = site.user.file("in.xml", Site.items(2));
      assertThat(site.submit(file)).isEqualTo(old);
      site.start("up");

      User.Result ended = site.end(old);

      assertThat(ended.status()).isEqualTo(1);
      assertThat(ended.err()).contains("nothing of " + file + " is loaded", "Submit it again");
      assertThat(site.end(site.submit(file)).outcome()).isEqualTo("done records=2 created=2");
    }
  }

  @Test
  void thatIsAlsoNoticedWhenTheTopicHasGrownBackUnseen() throws IOException {
    try (Site site = new Site(folder)) {
      String job = site.drop("/absent.xml");
      site.user.ok("jobs", "list");
      site.user.ok(
          "sql",
          "update spillway.job set submitted = submitted - interval '1 h', state = 'done', finished = now(); update spillway.epoch set checked_time = checked_time - interval '1 h'");
      assertThat(site.end(job).err()).contains("nothing of /absent.xml is loaded");
      assertThat(site.user.ok("jobs", "list", "--json").json()).hasSize(2);
    }
  }

  @Test
  void jobsEndAfterPartitionsAndAWorkerAreAdded() throws IOException {
    try (Site site = new Site(folder);
        Admin admin = admin(site.user)) {
      site.user.environment.putAll(
          Map.of("SPILLWAY_SPLIT_SIZE", "100KB", "SPILLWAY_WORKER_BACKLOG", "1MB"));
      site.start("up");
      site.end(site.submit(site.user.file("first.xml", Site.items(1))));
      Kafka.await(
          admin
              .createPartitions(
                  Map.of(
                      topic(site.user, "rows"),
                      NewPartitions.increaseTo(9),
                      topic(site.user, "splits"),
                      NewPartitions.increaseTo(20)))
              .all());
      site.start("worker");

      assertThat(site.end(site.submit(site.user.file("in.xml", Site.items(30_000)))).outcome())
          .isEqualTo("done records=30000 created=29999 updated=1");
    }
  }

  @Test
  void whatIsWrongWithTopicsThatWereMadeBeforehandIsNamed() throws IOException {
    User user = User.withServices(folder);
    String mapping = user.file("shop.yaml", Site.MAPPING);
    try (Admin admin = admin(user)) {
      Kafka.await(
          admin
              .createTopics(
                  List.of(
                      new NewTopic(topic(user, "control"), 2, (short) 1)
                          .configs(Map.of("retention.ms", "3600000")),
                      new NewTopic(topic(user, "ingest"), 1, (short) 1)
                          .configs(Map.of("max.message.bytes", "65536")),
                      new NewTopic(topic(user, "splits"), 1, (short) 1)
                          .configs(Map.of("cleanup.policy", "compact"))))
              .all());
    }
    assertThat(user.ok("mappings", "add", mapping).err())
        .contains(
            "control has retention.ms=3600000, so Kafka will forget the registered mappings",
            "ingest has message.timestamp.type=CreateTime",
            "ingest has max.message.bytes=65536")
        .doesNotContain("rows");
    User.Result worker = user.run("worker");
    assertThat(worker.status()).isEqualTo(2);
    assertThat(worker.err()).contains("splits has cleanup.policy=compact");
  }

  @Test
  void topicsAreMadeWithAsManyOfTheirSettingsAsAHostedServiceAllows() throws IOException {
    User user = User.withServices(folder);
    List<Integer> ports = new Ports(folder.resolve("ports")).choose(2);
    user.environment.put("SPILLWAY_KAFKA_BOOTSTRAP_SERVERS", "127.0.0.1:" + ports.get(0));
    try (Broker unused =
        new Broker(
            Files.createDirectory(folder.resolve("broker")),
            ports.get(0),
            ports.get(1),
            Map.of("create.topic.policy.class.name", Hosted.class.getName()))) {
      User.Result load = user.load("<item k='a' v='1'/>", KEYED);
      assertThat(load.outcome()).isEqualTo("done records=1 created=1");
      assertThat(load.err()).contains("rows has retention.ms=604800000").doesNotContain("ingest");
    }
  }

  /**
   * Notes what the producer does in which order, for each partition of the rows topic. Consumers
   * get the same setting.
   */
  public static final class Witness
      implements ProducerInterceptor<byte[], byte[]>, ConsumerInterceptor<byte[], byte[]> {
    static final Map<Integer, List<String>> SEEN = new ConcurrentHashMap<>();

    @Override
    public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
      note(record.topic(), record.partition(), "sent");
      return record;
    }

    @Override
    public void onAcknowledgement(RecordMetadata placed, Exception thrown) {
      note(placed.topic(), placed.partition(), "answered");
    }

    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
      return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    private static void note(String topic, int partition, String event) {
      if (topic.endsWith(".rows")) {
        SEEN.computeIfAbsent(partition, unused -> new CopyOnWriteArrayList<>()).add(event);
      }
    }

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void close() {}
  }

  @Test
  void aPartitionGetsNoSecondMessageBeforeItHasAnsweredTheFirst() throws IOException {
    User user = User.withServices(folder);
    String items =
        IntStream.range(0, 30_000)
            .mapToObj("<item k='%d' v='one of very many values'/>"::formatted)
            .collect(joining());
    User.Result load =
        user.load(
            items,
            KEYED,
            "--set",
            "split.size=64KB",
            "--set",
            "kafka.interceptor_classes=" + Witness.class.getName());
    assertThat(load.outcome()).isEqualTo("done records=30000 created=30000");
    assertThat(Witness.SEEN.values())
        .hasSize(4)
        .allSatisfy(events -> assertThat(events).startsWith("sent", "answered", "sent"));
  }
}
