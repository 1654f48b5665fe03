package dev.spillway.loadtests.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.loadtests.generate.Catalog;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Many small documents, dropped into the ingest topic of a running {@code up}. */
@Command(
    name = "documents",
    description =
        "Drop one-record documents into the ingest topic: all at once for the rate, then paced for the latency.",
    showDefaultValues = true)
public final class DocumentsBenchmark implements Callable<Integer> {
  private static final Duration TIME_OUT = Duration.ofMinutes(20);

  @Option(names = "--documents", description = "How many are sent at once.")
  int documents = 10_000;

  @Option(names = "--rate", description = "How many a second are then sent, for 10 seconds.")
  int rate = 50;

  private final Catalog catalog = new Catalog(1);
  private int sent;

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    try (Bench bench = new Bench()) {
      bench.spillway(
          "mappings",
          "add",
          Files.writeString(bench.file("catalog.yaml"), Catalog.MAPPING).toString());
      bench.spillway("jobs");
      Process up = bench.start("up");
      try (Producer<String, String> producer =
          new KafkaProducer<>(
              Map.of("bootstrap.servers", bench.kafkaServers()),
              new StringSerializer(),
              new StringSerializer())) {
        send(bench, producer, 1, Duration.ZERO); // Untimed: it waits for the process to start.
        String seconds =
            send(bench, producer, documents, Duration.ZERO)
                .apply("extract(epoch from max(finished) - min(submitted))");
        Bench.say(
            "%,d documents at once: %.1f s, %.0f a second",
            documents, Double.valueOf(seconds), documents / Double.parseDouble(seconds));
        String latency =
            send(bench, producer, 10 * rate, Duration.ofSeconds(1).dividedBy(rate))
                .apply(
                    "percentile_disc(array[0.5, 0.99]) within group (order by round(extract(epoch from finished - submitted) * 1000))");
        Bench.say("%d a second: from submitted to done, p50 and p99 in ms: %s", rate, latency);
      } finally {
        up.destroy();
        up.waitFor();
      }
    }
    return 0;
  }

  /** Answers a question about some jobs. */
  @FunctionalInterface
  private interface Jobs {
    String apply(String aggregate) throws SQLException;
  }

  /** Sends documents, waits for their jobs, and checks that each has made its node. */
  @SuppressWarnings("FutureReturnValueIgnored") // A lost one shows in the count.
  private Jobs send(Bench bench, Producer<String, String> producer, int count, Duration apart)
      throws InterruptedException, SQLException {
    int before = sent;
    long start = System.nanoTime();
    for (; sent < before + count; sent++) {
      TimeUnit.NANOSECONDS.sleep(start + (sent - before) * apart.toNanos() - System.nanoTime());
      ProducerRecord<String, String> record =
          new ProducerRecord<>("spillway.ingest", catalog.document(sent));
      record.headers().add("mapping", "catalog".getBytes(UTF_8));
      producer.send(record);
    }
    for (Instant deadline = Instant.now().plus(TIME_OUT);
        !bench.sql("select count(finished) from spillway.job").equals(String.valueOf(sent));
        Thread.sleep(1000)) {
      if (Instant.now().isAfter(deadline)) {
        throw new IllegalStateException("the jobs did not end");
      }
    }
    String stored = bench.sql("select count(*) from category.product");
    if (!stored.equals(String.valueOf(sent))) {
      throw new IllegalStateException(stored + " products are stored, not " + sent);
    }
    return aggregate ->
        bench.sql(
            "select "
                + aggregate
                + " from (select * from spillway.job order by job_order offset "
                + before
                + ") job");
  }
}
