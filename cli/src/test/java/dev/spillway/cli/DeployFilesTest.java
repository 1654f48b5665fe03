package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.settings.KnownSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** What can be checked of the files in deploy without a container engine. */
class DeployFilesTest {
  private static final Path ROOT = Path.of(System.getProperty("project.root")).normalize();

  private static List<Path> files(String suffixes) throws IOException {
    try (Stream<Path> all = Files.walk(ROOT.resolve("deploy"))) {
      return all.filter(
              file ->
                  Files.isRegularFile(file)
                      && !file.startsWith(ROOT.resolve("deploy/inbox"))
                      && file.toString().matches(".*(" + suffixes + ")"))
          .toList();
    }
  }

  private static Set<String> named(String pattern, List<Path> files) throws IOException {
    Set<String> names = new TreeSet<>();
    for (Path file : files) {
      Pattern.compile(pattern)
          .matcher(Files.readString(file))
          .results()
          .map(MatchResult::group)
          .forEach(names::add);
    }
    return names;
  }

  @Test
  void everySettingThatTheyNameExists() throws IOException {
    assertThat(named("SPILLWAY_(?!HOME)[A-Z_]+", files("Dockerfile|yaml")))
        .hasSizeGreaterThan(5)
        .allMatch(variable -> KnownSettings.find(variable).isPresent());
  }

  @Test
  void theyAreYamlWithNoKeyTwice() throws IOException {
    for (Path file : files("ya?ml|json")) {
      assertThat(new Load(LoadSettings.builder().build()).loadAllFromString(Files.readString(file)))
          .as("%s", file)
          .isNotEmpty()
          .allMatch(Map.class::isInstance);
    }
  }

  @Test
  void everyMetricThatTheyAndTheManualNameIsServedAndTheManualNamesAllOurs(@TempDir Path folder)
      throws Exception {
    String metric = "\\b(spillway|jvm|process|kafka)_[a-z_]+\\b";
    Set<String> documented = named(metric, List.of(ROOT.resolve("docs/operations.md")));
    try (Site site = new Site(folder)) {
      Standing up = site.start("up");
      site.user.run(
          "schedule", "add", "yearly", "--source", folder.toString(), "--cron", "0 0 1 1 *");
      site.end(site.drop("<l><i n='1'/><i n='2'/></l>"));
      Standing.until(() -> up.get("/metrics").contains("yearly"));
      String served = up.get("/metrics");

      assertThat(named(metric, files("alerts.yml|json")))
          .hasSizeGreaterThan(15)
          .allMatch(name -> served.matches("(?s).*\n" + name + "[ {].*"));
      assertThat(documented).allMatch(name -> served.contains("# TYPE " + name + " "));
      assertThat(
              served
                  .lines()
                  .filter(line -> line.matches("# TYPE spillway_.*(?<!_max) .*"))
                  .map(line -> line.split(" ", -1)[2]))
          .isNotEmpty()
          .isSubsetOf(documented);
      assertThat(up.metric("spillway_records_total{outcome=\"created\"}")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"check config prometheus.yml", "test rules alerts-test.yml"})
  void promtoolAcceptsThem(String arguments) throws Exception {
    Tools.require("promtool");
    Process promtool =
        new ProcessBuilder(("promtool " + arguments).split(" ", -1))
            .directory(ROOT.resolve("deploy/prometheus").toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(promtool.getInputStream().readAllBytes(), UTF_8);

    assertThat(promtool.waitFor()).as(output).isZero();
  }
}
