package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Loads each example of the page on mappings, and holds the tables against the rows that it shows.
 */
class MappingsPageTest {
  private static final Pattern EXAMPLE =
      Pattern.compile(
          "(?s)```xml\n(.*?)```\n\n```yaml\n(.*?)```\n((?:\nRows of .*?\\|\n(?!\\|))+)");
  private static final Pattern TABLE =
      Pattern.compile("(?s)Rows of `(.*?)`:\n\n\\| (.*?) \\|\n[-|]+\n(.*?\\|\n)(?!\\|)");

  @Test
  void everyExampleGivesTheRowsThatThePageShows(@TempDir Path folder) throws IOException {
    User user = User.withServices(folder);
    String page =
        Files.readString(Path.of(System.getProperty("project.root"), "docs", "mappings.md"));
    List<MatchResult> examples = EXAMPLE.matcher(page).results().toList();

    assertThat(examples).hasSize(page.split("```xml", -1).length - 1);
    for (MatchResult example : examples) {
      user.ok(
          "load",
          user.file("in.xml", example.group(1)),
          "--mapping",
          user.file("m.yaml", example.group(2)));
      assertThat(TABLE.matcher(example.group(3)).results())
          .isNotEmpty()
          .allSatisfy(
              table -> {
                String cells =
                    Stream.of(table.group(2).split(" \\| ", -1))
                        .map("coalesce(\"%s\"::text, 'null')"::formatted)
                        .collect(joining(", "));
                String query =
                    "select '| ' || concat_ws(' | ', %s) || ' |' from (select id as node_id, key, collection, extended_data from spillway.node) n join %s t using (node_id) order by t";
                assertThat(user.rows(query.formatted(cells, table.group(1))))
                    .map(row -> User.parse(row).get(0).asText())
                    .isEqualTo(table.group(3).lines().toList());
              });
    }
  }
}
