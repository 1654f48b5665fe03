package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * From one day to the next, what a file happens to hold does not change the meaning of a category.
 */
class InferenceMemoryTest {
  private final User user;

  InferenceMemoryTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  private User.Result load(String xml, String... options) throws IOException {
    return user.ok(
        Stream.concat(
                Stream.of("load", user.file("today.xml", xml), "--key", "@id"), Stream.of(options))
            .toArray(String[]::new));
  }

  private String row(String category, String key) {
    return user.ok("node", "get", user.id(key), "--json")
        .json()
        .get(0)
        .at("/categories/" + category)
        .toString()
        .replace('"', '\'');
  }

  @Test
  void aFileOfOneRecordLandsWhereTheOthersDidAndLosesWhatItLacks() throws IOException {
    String lines = "<line n='1'/><line n='2'/>";
    load(
        "<shop><order id='a'><off>3</off><tel t='home'>1</tel><tel t='work'>2</tel><v s='S'/><v s='M'/></order><order id='b'/></shop>",
        "--sets");

    User.Result second = load("<shop><order id='a'><tel>3</tel>" + lines + "</order></shop>");

    assertThat(row("order", "a"))
        .isEqualTo("{'id':'a','off':null,'tel':[{'value':3,'t':null}],'v':[]}");
    assertThat(second.err()).isEmpty();
  }

  @Test
  void aPathKeepsItsColumnWhateverTurnsUpBesideIt() throws IOException {
    load("<l><p id='a'><price cur='EUR'>1</price><v s='S'/><size>9</size></p><p id='b'/></l>");

    load(
        "<l><p id='a'><id>x</id><price cur='CHF'>2</price><price_cur>list</price_cur><v s='M'/><v s='L'/><size><w>1</w><h>2</h></size></p><p id='b'/></l>");

    assertThat(row("p", "a"))
        .isEqualTo(
            "{'id':'a','price':2,'price_cur':'CHF','v_s':['M','L'],'size':null,'id_2':'x','price_cur_2':'list','size_w':1,'size_h':2}");
  }

  @Test
  void recordsOfAnotherKindInTheSameCategoryTakeNothingAway() throws IOException {
    load("<prices><p id='a' price='1'/><p id='b'/></prices>");
    load("<stock><p id='a' left='2'/><p id='b'/></stock>");

    assertThat(row("p", "a")).isEqualTo("{'id':'a','price':1,'left':2}");
  }

  @Test
  void realsAndIntegersMeetAsNumbersWithAllTheirDigits() throws IOException {
    user.load(
        "<item id='a' kg='0.30000000000000004'/>",
        "key: '@id', attributes: {kg: {path: '@kg', type: real}}");
    load("<l><item id='b' kg='9007199254740993'/><item id='c'/></l>");

    assertThat(user.rows("select sum(kg)::text from category.item"))
        .containsExactly("[\"9007199254740993.30000000000000004\"]");
  }

  @Test
  void aCategoryOfTheFirstReleaseIsKnownByTheMappingsOfItsJobs() throws IOException {
    String inferred =
        """
        # Inferred from 2 records of "a.xml".
        name: l
        records:
          - path: /l/p
            category: item
            key: "@id"
            attributes:
              text: "@text"  # in 1 of 2
              integer: {path: a/integer, type: integer}
              parts:
                each: "x:row"
                attributes:
                  n: {path: ., many: true}
            lists:  # these repeat
              - "x:row"
        """;
    String backup = Files.readString(Path.of("src/test/resources/releases/0.1.0/backup.sql"));
    String update =
        "update spillway.job set inferred = true, mapping = $m$"
            + inferred
            + "$m$ where records > 0;\n";

    user.ok(
        "restore",
        user.file(
            "old.sql", backup.replace("commit; -- The backup", update + "commit; -- The backup")));

    assertThat(
            user.rows(
                "select concat_ws(' ', setname, attrname, inferred_path, inferred_records) from spillway.catregionmap where inferred_path is not null order by attrid"))
        .containsExactly(
            "[\"text @text {/l/p}\"]",
            "[\"integer a/integer {/l/p}\"]",
            "[\"parts x:row {/l/p}\"]",
            "[\"parts n . {/l/p}\"]");
  }

  @Test
  void theSummarySaysWhatShareIsLeftOutAndHowToKeepIt() throws IOException {
    assertThat(
            load("<Days by='me'><note>n</note><rate id='a'>1</rate><rate id='b'>2</rate><rate id='c'>3</rate></Days>")
                .out())
        .contains(
            "Beside the records, and not loaded: /Days/note",
            "Above the records, and not loaded: /Days/@by",
            "2 values, 25% of the source's",
            "today.xml --feed days");
  }

  @Test
  void anElementThatTheMappingReadsIsNotSaidToBeLeftOut() throws IOException {
    String mapping =
        user.file(
            "m.yaml",
            "{name: m, records: [{path: /l/p, category: p, attributes: {n: ../trailer/n}}]}");

    assertThat(
            user.ok(
                    "load",
                    user.file("l.xml", "<l><note/><p/><trailer><n>1</n></trailer></l>"),
                    "--mapping",
                    mapping)
                .out())
        .contains("Beside the records, and not loaded: /l/note\n");
  }

  @Test
  void twoChannelsThatShareAGuidEarnAWarning() throws IOException {
    String channel = "<channel><title>%s</title><item><guid>1</guid></item></channel>";
    String both =
        user.file("both.xml", "<rss>" + channel.formatted("A") + channel.formatted("B") + "</rss>");

    assertThat(user.ok("load", both, "--mapping", "rss").err())
        .contains("the key \"1\" had \"A\", and now has \"B\"");
    assertThat(
            user.ok(
                    "load",
                    user.file("b.xml", "<rss>" + channel.formatted("B") + "</rss>"),
                    "--mapping",
                    "rss")
                .err())
        .doesNotContain("one key");
    assertThat(
            user.ok(
                    "load",
                    user.file("c.xml", "<rss>" + channel.formatted("C") + "</rss>"),
                    "--mapping",
                    "rss")
                .err())
        .contains("had \"B\", and now has \"C\"");
  }
}
