package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.home.Home;
import dev.spillway.common.message.Ticket;
import dev.spillway.common.monitor.Metrics;
import dev.spillway.common.settings.KnownSettings;
import dev.spillway.common.settings.Settings;
import dev.spillway.common.topic.Kafka;
import dev.spillway.common.topic.Topic;
import dev.spillway.common.topic.TopicReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A user with a database and topics of their own, an allowed folder, and a Kafka client. */
final class Site implements AutoCloseable {
  static final String MAPPING =
      "name: shop\nrecords: [{path: item, category: item, key: '@k', attributes: {v: {path: '@v', type: integer}}}]";
  static final String TOTALS = "select count(*), sum(v) from category.item";

  final User user;
  final Path folder;
  final Kafka kafka;
  private final Deque<Standing> roles = new ArrayDeque<>();

  Site(Path folder) {
    this.folder = folder;
    this.user = User.withServices(folder);
    user.environment.put("SPILLWAY_SOURCES_ALLOW", folder.toString());
    Settings settings = Settings.read(Home.of(user.environment), user.environment, Map.of());
    this.kafka =
        Kafka.connect(
            settings,
            settings.get(KnownSettings.KAFKA_BOOTSTRAP_SERVERS),
            Metrics.NONE,
            EnumSet.allOf(Topic.class),
            false,
            warning -> {});
  }

  /** Items whose keys and values count from 0, about 110 bytes each. */
  static String items(int count) {
    Random random = new Random(count);
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                "<item k='%d' v='%d'>%s</item>\n"
                    .formatted(i, i, new BigInteger(400, random).toString(36)))
        .collect(joining("", "<list>", "</list>"));
  }

  static String totalsOf(int count) {
    return "[" + count + "," + (long) count * (count - 1) / 2 + "]";
  }

  static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(text.getBytes(UTF_8));
    }
    return packed.toByteArray();
  }

  Standing start(String... arguments) {
    roles.push(new Standing(user, arguments));
    Standing started = roles.element();
    // The processes of one JVM share a log, in which each must find its own address first.
    Standing.until(() -> arguments[0].equals("load") || started.log().contains("/metrics"));
    return started;
  }

  /** Submits a file with {@link #MAPPING}, and returns its job's id. */
  String submit(String file, String... options) throws IOException {
    User.Result result =
        user.run(
            Stream.concat(
                    Stream.of(
                        "submit", file, "--json", "--mapping", user.file("shop.yaml", MAPPING)),
                    Stream.of(options))
                .toArray(String[]::new));
    assertThat(result.status()).as(result.err()).isZero();
    return result.json().get(0).get("job").asText();
  }

  /** Drops a message as any client would, and returns its job's id. */
  String drop(byte[] value, String mapping) {
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(kafka.topic(Topic.INGEST).name(), value);
    if (mapping != null) {
      record.headers().add("mapping", mapping.getBytes(UTF_8));
    }
    return new Ticket(
            kafka.topic(Topic.INGEST).id(),
            Kafka.await(kafka.producer().send(record)).offset(),
            Instant.EPOCH,
            0)
        .id();
  }

  String drop(String value) {
    return drop(value.getBytes(UTF_8), null);
  }

  User.Result end(String job) {
    return user.run("jobs", "wait", job, "--json", "--timeout", "120");
  }

  /** The values in a topic's first partition. */
  List<String> messages(Topic topic) {
    List<String> values = new ArrayList<>();
    try (TopicReader reader = new TopicReader(kafka, topic)) {
      reader.read(0, 0, record -> values.add(new String(record.value(), UTF_8)));
    }
    return values;
  }

  /** How many messages a topic holds. */
  long held(Topic topic) {
    Map<Integer, Long> starts = kafka.starts(topic);
    return kafka.ends(topic).entrySet().stream()
        .mapToLong(end -> end.getValue() - starts.get(end.getKey()))
        .sum();
  }

  @Override
  public void close() {
    roles.forEach(Standing::close);
    kafka.close();
  }
}
