package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small inputs on which XML loaders go wrong, each with the right result of a preview. */
class CasesTest {
  private static final Comparator<JsonNode> BY_VALUE =
      (a, b) ->
          a.isNumber() && b.isNumber()
              ? a.decimalValue().compareTo(b.decimalValue())
              : a.equals(b) ? 0 : 1;

  @TempDir Path folder;

  static List<Path> cases() throws IOException {
    try (Stream<Path> cases = Files.list(Path.of("src/test/resources/cases"))) {
      return cases.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void previewGivesTheExpectedResult(Path example) throws IOException {
    JsonNode expected = User.parse(Files.readString(example.resolve("expected.json")));
    User.Result result = new User(folder).run(arguments(example, expected));

    assertThat(result.status()).as(result.err()).isEqualTo(expected.path("exit").asInt(0));
    List<JsonNode> records =
        new ArrayList<>(result.json().stream().filter(line -> !line.has("rejected")).toList());
    if (expected.has("any_order")) {
      records.sort(Comparator.comparing(record -> record.get("key").asText()));
    }
    assertThat(records)
        .hasSize(
            expected.has("count") ? expected.get("count").asInt() : expected.get("records").size());
    if (expected.has("last")) {
      assertFits(expected.get("last"), records.get(records.size() - 1));
    }
    for (int i = 0; i < expected.path("records").size(); i++) {
      assertFits(expected.get("records").get(i), records.get(i));
    }
    List<JsonNode> rejects =
        result.json().stream()
            .filter(line -> line.has("rejected"))
            .map(line -> line.get("rejected"))
            .toList();
    assertThat(rejects).hasSize(expected.path("rejected").size());
    for (int i = 0; i < rejects.size(); i++) {
      assertThat(rejects.get(i).get("line")).isEqualTo(expected.get("rejected").get(i).get("line"));
      assertThat(rejects.get(i).get("message").asText())
          .containsPattern("(?is)" + expected.get("rejected").get(i).get("message").asText());
    }
    expected
        .path("stderr")
        .forEach(pattern -> assertThat(result.err()).containsPattern("(?is)" + pattern.asText()));
  }

  private static void assertFits(JsonNode expected, JsonNode record) {
    expected.forEachEntry(
        (key, value) ->
            assertThat(value.equals(BY_VALUE, record.get(key)))
                .as("%s of %s is %s", key, record, value)
                .isTrue());
  }

  private static String[] arguments(Path example, JsonNode expected) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("preview"));
    try (DirectoryStream<Path> inputs = Files.newDirectoryStream(example, "input*")) {
      inputs.forEach(input -> arguments.add(input.toString()));
    }
    if (Files.exists(example.resolve("mapping.yaml"))) {
      arguments.addAll(List.of("--mapping", example.resolve("mapping.yaml").toString()));
    }
    expected.path("args").forEach(argument -> arguments.add(argument.asText()));
    return arguments.toArray(String[]::new);
  }
}
