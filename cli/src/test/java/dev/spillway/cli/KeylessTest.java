package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What becomes of the keyless records of a source that has failed. */
class KeylessTest {
  private static final String ENTRY = "attributes: {v: .}";
  private static final String VALUES = "select string_agg(v, ' ' order by v) from category.item";

  private final User user;

  KeylessTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  private static String items(String values) {
    return Stream.of(values.split(" "))
        .map(value -> "<item>" + value + "</item>")
        .collect(joining());
  }

  private String loadCutOff(String values) throws IOException {
    User.Result cut = user.load(items(values) + "<item><!--", ENTRY);
    assertThat(cut.status()).isEqualTo(1);
    return cut.json().get(0).get("job").asText();
  }

  private User.Result replay(String job) {
    return user.run("replay", job, "--repair", "ampersands", "--json");
  }

  @Test
  void anotherDaysFileLeavesThemAndTheMendedOneReplacesThem() throws IOException {
    loadCutOff("beat mon1 mon2");
    assertThat(user.load(items("beat tue1"), ENTRY).err())
        .contains("does not have the records of 3 nodes");
    assertThat(user.rows(VALUES)).containsExactly("[\"beat beat mon1 mon2 tue1\"]");

    assertThat(user.load(items("new beat mon1 mon3"), ENTRY).err())
        .contains("replaced the 2 nodes");
    assertThat(user.rows(VALUES)).containsExactly("[\"beat beat mon1 mon2 mon3 new tue1\"]");
  }

  @Test
  void oneRecordOfTheMendedFileStandsForOnlyOneOfSeveralThatAreEqual() throws IOException {
    loadCutOff("a a b c");
    user.load(items("a b c d"), ENTRY);
    assertThat(user.rows(VALUES)).containsExactly("[\"a a b c d\"]");
  }

  @Test
  void allThatARecordGivesIsComparedAndNoColumnOfTheUsers() throws IOException {
    String entry = "attributes: {v: .}, properties: {description: '@d'}";
    user.load("<item d='mon'>1</item><item><!--", entry);
    user.ok("sql", "alter table category.item add loaded timestamptz default clock_timestamp()");
    user.load("<item d='tue'>1</item>", entry);
    user.load("<item d='mon'>1</item><item d='mon'>2</item>", entry);
    assertThat(
            user.rows(
                "select string_agg(description || v, ' ' order by description, v) from category.item join spillway.node on id = node_id"))
        .containsExactly("[\"mon1 mon2 tue1\"]");
  }

  @Test
  void twoStreamsOnStandardInputAreTwoSources() throws IOException {
    String mapping = user.file("m.yaml", "records: [{path: item, category: item, " + ENTRY + "}]");
    user.pipe(("<l>" + items("a b")).getBytes(UTF_8), "load", "-", "--mapping", mapping);
    user.pipe(("<l>" + items("c") + "</l>").getBytes(UTF_8), "load", "-", "--mapping", mapping);
    assertThat(user.rows(VALUES)).containsExactly("[\"a b c\"]");
  }

  @Test
  void aReplayAddsNothingThatTheMendedFileHasStored() throws IOException {
    String cut = loadCutOff("a b&c d&e");
    user.load(items("a b&amp;c d+e f"), ENTRY);
    assertThat(replay(cut).outcome()).isEqualTo("done records=2 created=1 superseded=1");
    assertThat(user.rows("select string_agg(v, ' ' order by v collate \"C\") from category.item"))
        .containsExactly("[\"a b&c d&e d+e f\"]");
  }

  @Test
  void aRecordThatBothFilesRejectIsStoredOnceByBothReplays() throws IOException {
    String cut = loadCutOff("a b&c d");
    String mended = user.load(items("a b&c d e"), ENTRY).json().get(0).get("job").asText();
    replay(cut);
    replay(mended);
    assertThat(user.rows(VALUES)).containsExactly("[\"a b&c d e\"]");
  }
}
