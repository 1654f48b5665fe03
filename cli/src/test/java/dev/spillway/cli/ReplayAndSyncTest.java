package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayAndSyncTest {
  private static final String KEYED = "key: '@k', attributes: {v: .}";
  private static final String VALUES =
      "select string_agg(key || '=' || v, ' ' order by key) from spillway.node join category.item on node_id = id";

  private final User user;

  ReplayAndSyncTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  private static String id(User.Result load) {
    return load.json().get(0).get("job").asText();
  }

  private static String items(String keys) {
    return keys.chars().mapToObj(key -> "<item k='" + (char) key + "'>1</item>").collect(joining());
  }

  @Test
  void aReplayLoadsOnlyTheRejectsAndOverwritesNothingNewer() throws IOException {
    String first =
        id(
            user.load(
                "<item k='a'>a&b</item>\n<item k='b'>old&</item><item k='c'>early&</item><item k='c'>late</item><item k='d/>",
                KEYED));
    user.load("<item k='b'>new</item>", KEYED);
    assertThat(user.run("rejects", first, "--json").json())
        .extracting(reject -> reject.get("line") + reject.get("xml").asText())
        .hasSize(4)
        .startsWith("1<item k='a'>a&b</item>", "2<item k='b'>old&</item>");

    User.Result replay = user.run("replay", first, "--repair", "ampersands", "--json");
    assertThat(replay.outcome()).isEqualTo("done records=4 created=1 superseded=2 rejected=1");
    assertThat(replay.err()).contains("in.xml:2:80: the quote that opens");
    assertThat(user.rows(VALUES)).containsExactly("[\"a=a&b b=new c=late\"]");
  }

  @Test
  void eachStepOfMendingNamesTheNext() throws IOException {
    String broken = "<i k='1'><n>a & b</n></i>";
    assertThat(
            user.run(
                    "load",
                    user.file("all.xml", "<l><h><a>1</a><b>2</b></h>" + broken + broken + "</l>"),
                    "--feed",
                    "f",
                    "--key",
                    "@k")
                .err())
        .contains("The cause may be 2 malformed elements");

    User.Result load =
        user.run(
            "load",
            user.file("one.xml", "<l>" + broken + "<i k='2'><n>c</n></i><i k='3'><n>d</n></i></l>"),
            "--feed",
            "f",
            "--key",
            "@k",
            "--json");
    String job = load.json().get(0).get("job").asText();
    assertThat(load.err()).contains("spillway replay " + job + " --repair ampersands");
    assertThat(user.ok("rejects", job).err()).isEmpty();
    user.ok("replay", job, "--repair", "ampersands");
    assertThat(user.ok("rejects", job).err()).contains("last replayed by job", "done (1 created)");
  }

  @Test
  void aReplayKeepsHeaderValuesAndThePlacesOfKeylessRecords() throws IOException {
    String xml = "<g n='G'><item>1</item><item>2.5</item></g>";
    String job =
        id(
            user.load(
                xml,
                "attributes: {g: /list/g/@n, v: {path: ., type: integer}}",
                "--max-rejects",
                "0"));
    String wider = "attributes: {g: /list/g/@n, v: {path: ., type: decimal}}";
    assertThat(
            user.run(
                    "replay",
                    job,
                    "--json",
                    "--mapping",
                    user.file("w.yaml", "records: [{path: item, category: item, " + wider + "}]"))
                .outcome())
        .isEqualTo("done records=1 created=1");
    assertThat(user.rows("select g, v from category.item order by v"))
        .containsExactly("[\"G\",1]", "[\"G\",2.5]");
    assertThat(user.load(xml, wider).outcome()).isEqualTo("done records=2 unchanged=2");
    assertThat(
            user.run(
                    "replay",
                    job,
                    "--mapping",
                    user.file(
                        "x.yaml", "records: [{path: item, category: item, name: /list/@other}]"))
                .err())
        .contains("without the values at /list/@other");
  }

  @Test
  void syncDeletesWhatAFlawlessJobDidNotMentionUpToAShare() throws IOException {
    String first = id(user.load(items("abcdefghij") + "<item k='z'>&</item>", KEYED));
    assertThat(user.load(items("abcdefghi") + "<item/>", KEYED, "--sync").err())
        .contains("--sync deleted nothing");
    assertThat(user.load(items("abcdefghi"), KEYED, "--sync").outcome())
        .isEqualTo("done records=9 unchanged=9 deleted=1");

    User.Result drastic = user.load(items("ab"), KEYED, "--sync");
    assertThat(drastic.outcome()).isEqualTo("failed records=2 unchanged=2");
    assertThat(drastic.err()).contains("would delete 7 of the 9 nodes in item");
    assertThat(user.load(items("ab"), KEYED, "--sync", "--force").outcome())
        .isEqualTo("done records=2 unchanged=2 deleted=7");

    assertThat(user.run("replay", first, "--repair", "ampersands", "--json").outcome())
        .isEqualTo("done records=1 superseded=1");
    assertThat(user.rows(VALUES)).containsExactly("[\"a=1 b=1\"]");
  }

  @Test
  void aSyncOfSeveralFilesCoversTheCollectionsOfEachAndNoOther() throws IOException {
    user.ok("load", user.file("0.xml", "<l><desk k='a'/><desk k='b'/></l>"), "--key", "@k");
    for (String keys : List.of("abcdef", "abcde")) {
      user.ok(
          "load",
          user.file("1.xml", "<l>" + items(keys).replace("item", "lamp") + "</l>"),
          user.file("2.xml", "<l>" + items(keys).replace("item", "chair") + "</l>"),
          "--key",
          "@k",
          "--sync");
    }
    assertThat(
            user.rows(
                "select collection, count(*) from spillway.node where key is not null group by 1 order by 1"))
        .containsExactly("[\"chair\",5]", "[\"desk\",2]", "[\"lamp\",5]");
  }

  @Test
  void aSyncTakesOnlyTheFeedsOwnRootForAnEmptyFeed() throws IOException {
    user.load(items("ab"), KEYED);
    String mapping =
        user.file(
            "all.yaml",
            "allow_empty: true\nrecords: [{path: item, category: item, " + KEYED + "}]");
    String error = user.file("error.xml", "<error/>");
    String one = user.file("one.xml", "<list>" + items("a") + "</list>");
    for (List<String> files :
        List.of(
            List.of(error),
            List.of(user.file("page.xml", "<html><p>Try later</p></html>")),
            List.of(one, error, one))) {
      User.Result refused =
          user.run(
              Stream.concat(
                      Stream.of("load", "--mapping", mapping, "--sync", "--force"), files.stream())
                  .toArray(String[]::new));
      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.err()).contains("may be an error message");
    }
    assertThat(user.load("", KEYED, "--sync", "--force").outcome()).isEqualTo("done deleted=2");
  }

  @Test
  void theNodesOfARefusedSyncAreNotTakenForThoseOfABrokenFile() throws IOException {
    user.load("<item>1</item>", "attributes: {v: .}");
    assertThat(user.load("<item>2</item>", "attributes: {v: .}", "--sync").status()).isEqualTo(1);
    user.load("<item>3</item>", "attributes: {v: .}");
    assertThat(user.rows("select string_agg(v, '' order by v) from category.item"))
        .containsExactly("[\"123\"]");
  }
}
