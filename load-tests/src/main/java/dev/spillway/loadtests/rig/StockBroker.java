package dev.spillway.loadtests.rig;

import static java.util.Objects.requireNonNull;

import dev.spillway.common.topic.Kafka;
import dev.spillway.embedded.kafka.Broker;
import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/**
 * A broker in a process of its own, with the settings of Kafka's sample for one node and the Java
 * options of its start script. It listens on loopback, and writes no log.
 */
public final class StockBroker implements AutoCloseable {
  private static final String SETTINGS =
      """
      node.id=1
      process.roles=broker,controller
      listeners=PLAINTEXT://127.0.0.1:%1$s,CONTROLLER://127.0.0.1:%2$s
      controller.quorum.voters=1@127.0.0.1:%2$s
      controller.listener.names=CONTROLLER
      offsets.topic.replication.factor=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      share.coordinator.state.topic.replication.factor=1
      share.coordinator.state.topic.min.isr=1
      """;

  private final Path settings;
  private final String servers;
  private @Nullable Process process;

  /** Formats a new folder for it. */
  public StockBroker(Path folder) throws IOException {
    List<Integer> ports = new Ports(Files.createDirectory(folder).resolve("ports")).choose(2);
    this.settings = folder.resolve("server.properties");
    this.servers = Ports.HOST + ":" + ports.get(0);
    Properties properties = new Properties();
    properties.load(new StringReader(SETTINGS.formatted(ports.get(0), ports.get(1))));
    properties.setProperty("log.dirs", folder.resolve("data").toString());
    Broker.format(properties, settings);
  }

  public String servers() {
    return servers;
  }

  public ProcessHandle process() {
    return requireNonNull(process).toHandle();
  }

  /** Starts it, and returns the seconds until it has accepted a message. */
  public double start() throws IOException, InterruptedException {
    Map<String, Object> eager =
        Map.of(
            "bootstrap.servers",
            servers,
            "reconnect.backoff.max.ms",
            50,
            "retry.backoff.ms",
            25,
            "retry.backoff.max.ms",
            50,
            "linger.ms",
            0);
    try (Producer<String, String> producer =
        new KafkaProducer<>(eager, new StringSerializer(), new StringSerializer())) {
      long startedAt = System.nanoTime();
      process =
          new ProcessBuilder(
                  Bench.JAVA,
                  "-Xms1g",
                  "-Xmx1g",
                  "-XX:+UseG1GC",
                  "-XX:MaxGCPauseMillis=20",
                  "-XX:InitiatingHeapOccupancyPercent=35",
                  "-cp",
                  System.getProperty("java.class.path"),
                  "kafka.Kafka",
                  settings.toString())
              .redirectErrorStream(true)
              .redirectOutput(settings.resolveSibling("output").toFile())
              .start();
      Kafka.await(producer.send(new ProducerRecord<>("first", "message")));
      return (System.nanoTime() - startedAt) / 1e9;
    }
  }

  /** Stops it in good order; it can be started again. */
  @Override
  public void close() {
    if (process != null) {
      process.destroy();
      process.onExit().join();
    }
  }
}
