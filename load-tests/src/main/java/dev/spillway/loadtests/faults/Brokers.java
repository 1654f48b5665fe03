package dev.spillway.loadtests.faults;

import static java.util.stream.Collectors.joining;

import dev.spillway.common.topic.Kafka;
import dev.spillway.embedded.lease.Ports;
import dev.spillway.loadtests.rig.Link;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.common.TopicPartitionInfo;
import org.apache.kafka.common.Uuid;

/**
 * A Kafka cluster whose nodes are each a broker and a controller. Workers and indexers reach them
 * through links; the nodes themselves, and this process, go directly.
 */
final class Brokers implements AutoCloseable {
  /** One node, with the folder of its data. */
  record Node(int id, Member process, Path folder, Link link) {}

  /** The copies of Spillway's topics are left to Spillway. */
  private static final String SETTINGS =
      """
      cluster.id=%1$s
      node.id=%2$d
      controller.quorum.voters=%3$s
      listeners=PLAINTEXT://127.0.0.1:%4$d,CONTROLLER://127.0.0.1:%5$d,LINKED://127.0.0.1:%6$d
      advertised.listeners=PLAINTEXT://127.0.0.1:%4$d,LINKED://127.0.0.1:%7$d
      listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,LINKED:PLAINTEXT
      offsets.topic.replication.factor=%8$d
      """;

  /** The embedded broker's haste suits only a node that has nobody to wait for. */
  private static final String AMONG_OTHERS =
      """
      broker.heartbeat.interval.ms=500
      broker.session.timeout.ms=4000
      controller.quorum.election.timeout.ms=1000
      offsets.topic.num.partitions=3
      leader.imbalance.check.interval.seconds=10
      """;

  final List<Node> nodes = new ArrayList<>();
  final Admin admin;

  private final List<Integer> ports;

  Brokers(Path folder, int count) throws IOException {
    this.ports = new Ports(folder.resolve("broker-ports")).choose(4 * count);
    String cluster = Uuid.randomUuid().toString();
    String voters =
        IntStream.range(0, count)
            .mapToObj(i -> (i + 1) + "@" + Ports.HOST + ":" + ports.get(4 * i + 1))
            .collect(joining(","));
    for (int i = 0; i < count; i++) {
      int direct = ports.get(4 * i);
      int controller = ports.get(4 * i + 1);
      int linked = ports.get(4 * i + 2);
      Link link = new Link(ports.get(4 * i + 3), linked);
      String name = "broker" + (i + 1);
      Path data = Files.createDirectory(folder.resolve(name));
      String settings =
          SETTINGS.formatted(cluster, i + 1, voters, direct, controller, linked, link.port(), count)
              + (count > 1 ? AMONG_OTHERS : "");
      Member process =
          new Member(
              name,
              folder,
              Map.of(),
              ServiceProcess.class,
              "kafka",
              data.toString(),
              "" + direct,
              "" + controller,
              settings);
      nodes.add(new Node(i + 1, process, data, link));
    }
    this.admin =
        Admin.create(
            Map.of(
                "bootstrap.servers",
                direct(),
                "request.timeout.ms",
                3000,
                "default.api.timeout.ms",
                3000,
                "reconnect.backoff.max.ms",
                200));
  }

  void start() throws IOException {
    for (Node node : nodes) {
      node.process().start();
    }
  }

  String direct() {
    return addresses(i -> ports.get(4 * i));
  }

  String linked() {
    return addresses(i -> nodes.get(i).link().port());
  }

  List<Link> links() {
    return nodes.stream().map(Node::link).toList();
  }

  /** Whether all nodes serve, and every copy of every partition is in step. */
  boolean areWhole() throws IOException {
    for (Node node : nodes) {
      if (!node.process().isReady()) {
        return false;
      }
    }
    return Kafka.await(admin.describeCluster().nodes()).size() == nodes.size()
        && partitions("").stream()
            .allMatch(each -> leader(each) > 0 && each.isr().size() == each.replicas().size());
  }

  /** The leader of some partition of the topics with a prefix. */
  Node aLeader(String prefix, Random random) throws IOException, InterruptedException {
    List<Node> leaders = new ArrayList<>();
    Wait.until(
        "a leader",
        () ->
            leaders.addAll(
                partitions(prefix).stream()
                    .map(Brokers::leader)
                    .filter(id -> id > 0)
                    .sorted()
                    .map(id -> nodes.get(id - 1))
                    .toList()));
    return leaders.get((int) (random.nextDouble() * leaders.size()));
  }

  /** Whether other nodes lead all partitions of the topics with a prefix. */
  boolean haveReplaced(Node gone, String prefix) {
    return partitions(prefix).stream()
        .map(Brokers::leader)
        .allMatch(id -> id > 0 && id != gone.id());
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    for (Node node : nodes) {
      node.process().kill();
      node.link().close();
    }
  }

  private List<TopicPartitionInfo> partitions(String prefix) {
    List<String> topics =
        Kafka.await(admin.listTopics(new ListTopicsOptions().listInternal(true)).names()).stream()
            .filter(name -> name.startsWith(prefix))
            .toList();
    return Kafka.await(admin.describeTopics(topics).allTopicNames()).values().stream()
        .flatMap(topic -> topic.partitions().stream())
        .toList();
  }

  private static int leader(TopicPartitionInfo partition) {
    return partition.leader() == null ? -1 : partition.leader().id();
  }

  private String addresses(IntUnaryOperator port) {
    return IntStream.range(0, nodes.size())
        .mapToObj(i -> Ports.HOST + ":" + port.applyAsInt(i))
        .collect(joining(","));
  }
}
