package dev.spillway.embedded.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.file.PrivateFiles;
import dev.spillway.embedded.lease.Ports;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;

/** One KRaft node that is both broker and controller. */
public final class Broker implements AutoCloseable {
  private static final String TUNING =
      """
      node.id=1
      process.roles=broker,controller
      controller.listener.names=CONTROLLER
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      auto.create.topics.enable=false
      offsets.topic.replication.factor=1
      offsets.topic.num.partitions=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      share.coordinator.state.topic.replication.factor=1
      share.coordinator.state.topic.min.isr=1
      group.initial.rebalance.delay.ms=0
      # It shares a heap with the workers; the cleaner alone would take 128 MB.
      log.cleaner.dedupe.buffer.size=2097152
      log.index.size.max.bytes=1048576
      num.network.threads=1
      num.io.threads=2
      background.threads=2
      group.coordinator.threads=1
      socket.send.buffer.bytes=-1
      socket.receive.buffer.bytes=-1
      metric.reporters=
      # A start waits for a heartbeat and, after a crash, for the dead broker's session to end.
      broker.heartbeat.interval.ms=100
      broker.session.timeout.ms=3000
      controller.quorum.append.linger.ms=0
      controller.quorum.election.timeout.ms=200
      # Idle records, and a log with no snapshot, would make each start read more than the last.
      metadata.max.idle.interval.ms=0
      metadata.log.max.record.bytes.between.snapshots=262144
      log.initial.task.delay.ms=1000
      log.retention.check.interval.ms=5000
      """;

  private final KafkaRaftServer server;

  /**
   * Starts the node, after formatting its folder if that is new.
   *
   * @param more properties of the broker that outrank ours
   */
  public Broker(Path folder, int port, int controllerPort, Map<String, String> more)
      throws IOException {
    Path data = dataIn(folder);
    if (data.toString().contains(",")) {
      throw new IOException("Kafka cannot keep its data in a path with a comma");
    }
    Properties properties = new Properties();
    properties.load(new StringReader(TUNING));
    properties.setProperty(
        "listeners",
        "PLAINTEXT://%1$s:%2$d,CONTROLLER://%1$s:%3$d".formatted(Ports.HOST, port, controllerPort));
    properties.setProperty("controller.quorum.voters", "1@" + Ports.HOST + ":" + controllerPort);
    properties.putAll(more);
    if (!Files.exists(data)) {
      format(folder, properties, data);
    }
    properties.setProperty("log.dirs", data.toString());
    this.server = new KafkaRaftServer(KafkaConfig.fromProps(properties, false), Time.SYSTEM);
    try {
      server.startup();
    } catch (RuntimeException e) {
      close();
      throw new IOException(Failure.reason(requireNonNullElse(e.getCause(), e)), e);
    }
  }

  @Override
  public void close() {
    server.shutdown();
    server.awaitShutdown();
  }

  static Path dataIn(Path folder) {
    return folder.resolve("data");
  }

  /**
   * Writes a node's properties to a file, and formats the folder that they name. The nodes of one
   * cluster give the same {@code cluster.id}.
   */
  public static void format(Properties properties, Path file) throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }
    String cluster = properties.getProperty("cluster.id", Uuid.randomUuid().toString());
    String[] arguments = {"format", "--config", file.toString(), "--cluster-id=" + cluster};
    if (StorageTool.execute(
            arguments, new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        != 0) {
      throw new IOException("cannot format " + properties.getProperty("log.dirs"));
    }
  }

  /** Formats under another name, so that a crash leaves no half-made data. */
  private static void format(Path folder, Properties properties, Path data) throws IOException {
    Path draft = folder.resolve("draft");
    Path file = folder.resolve("draft.properties");
    PrivateFiles.deleteTree(draft);
    properties.setProperty("log.dirs", draft.toString());
    format(properties, file);
    Files.delete(file);
    Files.move(draft, data, StandardCopyOption.ATOMIC_MOVE);
  }
}
