package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random files lose no value in a feed, in whichever order they make it grow. {@code -Dfeeds.seeds}
 * says how many are tried, and {@code -Dfeeds.seed} with which to begin.
 */
class RandomFeedsTest {
  private static final int FILES = 3;

  private final User user;
  private int values;

  RandomFeedsTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  static LongStream seeds() {
    return LongStream.iterate(Long.getLong("feeds.seed", 1), seed -> seed + 1)
        .limit(Long.getLong("feeds.seeds", 2));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void eachValueIsFoundWithItsAncestorsAndItsPlaceWhateverTheOrderOfTheFiles(long seed)
      throws IOException {
    Random random = new Random(seed);
    List<String> expected = new ArrayList<>();
    List<String> files = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      files.add(user.file(i + ".xml", plain(random, "r", i + ".xml:/r[1]", 0, i * 0.25, expected)));
    }
    user.environment.put("SPILLWAY_SPLIT_SIZE", "1KB");

    for (String feed : List.of("up", "down")) {
      for (String file : files) {
        // Asking for smaller records, as a large file would, turns sets into records and records
        // into groups.
        boolean smaller =
            file.equals(files.get(1))
                && user.run(
                            "load",
                            file,
                            "--feed",
                            feed,
                            "--record",
                            List.of("/r/a0/a1", "/r/b0/a1/b2", "/r/b0").get(random.nextInt(3)))
                        .status()
                    == 0;
        if (!smaller) {
          user.ok("load", file, "--feed", feed);
        }
      }
      assertThat(new FeedValues(user, feed).all()).containsExactlyInAnyOrderElementsOf(expected);
      Collections.reverse(files);
    }

    assertThat(
            user.ok(
                    "load",
                    files.get(0),
                    files.get(1),
                    files.get(2),
                    "--feed",
                    "up",
                    "--frozen",
                    "--json")
                .json())
        .allMatch(job -> job.get("created").asLong() == 0);
    assertThat(new FeedValues(user, "up").all()).containsExactlyInAnyOrderElementsOf(expected);
    user.checkTree();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noValueIsLostAmongPairsProseNamespacesAndElementsThatNest(long seed) throws IOException {
    Random random = new Random(seed);
    for (int i = 0; i < FILES; i++) {
      user.ok(
          "load",
          user.file(i + ".xml", "<r xmlns:x='urn:x'>" + wild(random, 0) + wild(random, 0) + "</r>"),
          "--feed",
          "wild");
    }

    String tables =
        user.ok("feeds", "show", "wild", "--json").json().get(0).findValuesAsText("table").stream()
            .map(" union all select each_row::text from %s each_row"::formatted)
            .collect(joining());
    String stored =
        user.ok(
                "sql",
                "--json",
                "select extended_data::text from spillway.node union all select description from pg_description where description like '/r/%@name=%'"
                    + tables)
            .out();

    assertThat(IntStream.range(0, values).mapToObj("v%dv"::formatted))
        .isNotEmpty()
        .allMatch(stored::contains);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aDryRunForetellsHowAFeedGrowsAndAnUndoBringsBackEachValue(long seed) throws IOException {
    Random random = new Random(seed);
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      List<String> own = new ArrayList<>();
      String file = user.file(i + ".xml", plain(random, "r", i + ".xml:/r[1]", 0, i * 0.25, own));
      List<String> before = AllRows.of(user);
      JsonNode foreseen =
          user.ok("load", file, "--feed", "f", "--sync", "--force", "--json", "--dry-run")
              .json()
              .get(0);
      assertThat(AllRows.of(user)).isEqualTo(before);

      JsonNode job =
          user.ok("load", file, "--feed", "f", "--sync", "--force", "--json").json().get(0);
      List.of("records", "created", "updated", "unchanged", "deleted")
          .forEach(count -> assertThat(foreseen.get(count)).as(count).isEqualTo(job.get(count)));
      String undo = user.ok("jobs", "undo", job.get("job").asText(), "--json").job();
      assertThat(new FeedValues(user, "f").all()).containsExactlyInAnyOrderElementsOf(expected);

      user.ok("jobs", "undo", undo);
      expected = new FeedValues(user, "f").all();
      assertThat(expected).containsAll(own);
    }
  }

  /** Names differ by depth, and each file repeats more than the one before. */
  private String plain(
      Random random,
      String name,
      String address,
      int depth,
      double repeats,
      List<String> expected) {
    StringBuilder xml = new StringBuilder("<" + name);
    if (random.nextInt(3) == 0) {
      xml.append(" t='").append(typed(random, address + "/@t", expected)).append("'");
    }
    xml.append('>');
    if (depth == 4 || (depth > 0 && random.nextInt(4) == 0)) {
      return xml + typed(random, address, expected) + "</" + name + ">";
    }
    List<String> children = new ArrayList<>();
    for (String child : List.of("a" + depth, "b" + depth)) {
      children.addAll(
          Collections.nCopies(
              random.nextDouble() < repeats + 0.05
                  ? 2 + random.nextInt(2)
                  : children.isEmpty() ? 1 : random.nextInt(2),
              child));
    }
    Collections.shuffle(children, random);
    for (int i = 0; i < children.size(); i++) {
      xml.append(
          plain(
              random,
              children.get(i),
              address
                  + "/"
                  + children.get(i)
                  + "["
                  + Collections.frequency(children.subList(0, i + 1), children.get(i))
                  + "]",
              depth + 1,
              repeats,
              expected));
    }
    return xml + "</" + name + ">";
  }

  private String typed(Random random, String address, List<String> expected) {
    int number = values++;
    String value =
        List.of(number + "", number + "", number + ".50", "v" + number, "2024-01-1" + number % 10)
            .get(random.nextInt(address.length() % 5 + 1));
    expected.add(address + "=" + value);
    return value;
  }

  private String wild(Random random, int depth) {
    StringBuilder xml = new StringBuilder();
    for (int left = 1 + random.nextInt(4); left > 0; left--) {
      String name =
          List.of("a", "a", "b", "x:b", "position", "document", "_x0020_").get(random.nextInt(7));
      xml.append(
          switch (random.nextInt(depth > 3 ? 5 : 9)) {
            case 0 ->
                "<field name='f%d'>%s</field><field name='g'>%s</field>"
                    .formatted(random.nextInt(3), token(), token());
            case 1 ->
                "<prop><name>p%d</name><value>%s</value></prop>"
                    .formatted(random.nextInt(3), token());
            case 2 ->
                "<%1$s>%2$s<i id='%3$s'>%4$s</i></%1$s>".formatted(name, token(), token(), token());
            case 3 -> "<b xmlns='urn:x' x:c='%s'/><field name='%s'/>".formatted(token(), token());
            case 4 -> "<%1$s>%2$s</%1$s>".formatted(name, token());
            default ->
                "<%1$s c='%2$s'>%3$s</%1$s>".formatted(name, token(), wild(random, depth + 1));
          });
    }
    return xml.toString();
  }

  private String token() {
    return "v" + values++ + "v";
  }
}
