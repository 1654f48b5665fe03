package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** The alerts and the dashboard find the processes by the labels that each deployment gives. */
class MonitoringLabelsTest {
  private static final Path DEPLOY = Path.of(System.getProperty("project.root"), "deploy");
  private static final List<String> ROLES = List.of("worker", "indexer", "console");

  /** A selector that has more than the labels of a metric's own. */
  private static final Pattern SELECTOR =
      Pattern.compile("\\{(?!(state|outcome|area)=\"\\w+\"})[^}]*}");

  private static final Pattern MATCHER = Pattern.compile("(\\w+)=~?\"([^\"]*)\"");

  @ParameterizedTest
  @CsvSource({
    "compose, prometheus/alerts.yml",
    "compose, grafana/dashboard.json",
    "kubernetes, prometheus/alerts.yml",
    "kubernetes, grafana/dashboard.json"
  })
  void eachQueryFindsAProcessAndEachRoleHasOneOfItsOwn(String deployment, String file)
      throws IOException {
    Map<String, Map<String, String>> labels = new HashMap<>();
    for (String role : ROLES) {
      labels.put(role, deployment.equals("compose") ? inCompose(role) : inKubernetes(role));
    }
    List<String> queries =
        read(file).findValuesAsText("expr").stream()
            .filter(query -> SELECTOR.matcher(query).find())
            .toList();

    assertThat(queries).allSatisfy(query -> assertThat(found(query, labels)).as(query).hasSize(1));
    assertThat(queries.stream().filter(query -> query.contains("up{")))
        .flatMap(query -> found(query, labels))
        .containsExactlyInAnyOrderElementsOf(ROLES);
  }

  private static List<String> found(String query, Map<String, Map<String, String>> labels) {
    return labels.entrySet().stream()
        .filter(
            role ->
                SELECTOR
                    .matcher(query)
                    .results()
                    .anyMatch(selector -> selects(selector.group(), role.getValue())))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean selects(String selector, Map<String, String> labels) {
    return MATCHER
        .matcher(selector)
        .results()
        .allMatch(each -> labels.getOrDefault(each.group(1), "").matches(each.group(2)));
  }

  private static Map<String, String> inCompose(String role) throws IOException {
    assertThat(read("compose.yaml").at("/services/" + role + "/command/0").asText())
        .isEqualTo(role);
    for (JsonNode job : read("prometheus/prometheus.yml").path("scrape_configs")) {
      if (job.at("/dns_sd_configs/0/names/0").asText().equals(role)) {
        return Map.of("job", job.path("job_name").asText());
      }
    }
    throw new AssertionError("nothing scrapes the " + role);
  }

  /** As Prometheus's usual job for annotated pods gives them. */
  private static Map<String, String> inKubernetes(String role) throws IOException {
    JsonNode pod = read("kubernetes/" + role + ".yaml").at("/spec/template/metadata");
    assertThat(pod.path("annotations").path("prometheus.io/scrape").asText()).isEqualTo("true");
    Map<String, String> labels = new HashMap<>(Map.of("job", "kubernetes-pods"));
    pod.path("labels")
        .properties()
        .forEach(
            label -> labels.put(label.getKey().replaceAll("\\W", "_"), label.getValue().asText()));
    return labels;
  }

  private static JsonNode read(String file) throws IOException {
    return new ObjectMapper()
        .valueToTree(
            new Load(LoadSettings.builder().build())
                .loadFromString(Files.readString(DEPLOY.resolve(file))));
  }
}
