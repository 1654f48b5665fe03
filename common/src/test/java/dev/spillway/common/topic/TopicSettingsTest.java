package dev.spillway.common.topic;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.TopicPartitionInfo;
import org.junit.jupiter.api.Test;

class TopicSettingsTest {
  private static List<String> check(int copies, int brokers, Map<String, String> settings) {
    List<Node> replicas =
        IntStream.range(0, copies).mapToObj(id -> new Node(id, "broker", 9092)).toList();
    return TopicSettings.check(
        Topic.ROWS,
        new TopicDescription(
            "rows", false, List.of(new TopicPartitionInfo(0, replicas.get(0), replicas, replicas))),
        settings,
        brokers);
  }

  @Test
  void aTopicThatWasCreatedWithTheFirstChoiceEarnsNoWarning() {
    for (int copies = 1; copies <= 3; copies++) {
      assertThat(check(copies, copies, TopicSettings.choices(Topic.ROWS, copies).get(0))).isEmpty();
    }
    assertThat(TopicSettings.choices(Topic.ROWS, 3).get(0))
        .containsEntry("min.insync.replicas", "2");
  }

  @Test
  void aTopicThatOneBrokerCanStopOrCutShortEarnsOne() {
    assertThat(check(1, 3, Map.of())).singleElement().asString().contains("rows has 1 replica,");
    assertThat(check(3, 3, Map.of("min.insync.replicas", "1")))
        .singleElement()
        .asString()
        .contains("can lose messages");
    assertThat(check(3, 3, Map.of("min.insync.replicas", "3")))
        .singleElement()
        .asString()
        .contains("whenever one broker is down");
    assertThat(check(3, 3, Map.of("unclean.leader.election.enable", "true")))
        .singleElement()
        .asString()
        .contains("change of leader");
  }
}
