package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.indexer.database.Database;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SkipUnchangedTest {
  private static final String MAPPING =
      "skip_unchanged: true\nrecords: [{path: /list/item, category: item, key: '@k', attributes: {v: v, day: ../@day, parts: {each: p, attributes: {n: .}}}}]";

  /** Where the rows lie, and who has written or locked them. */
  private static final String ROWS =
      "select n.key, n.ctid::text, n.xmin::text, t.ctid::text, t.xmin::text from spillway.node n join %s t on t.node_id = n.id where n.key <> '1' order by 1";

  private final User user;

  SkipUnchangedTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  private static String items(int first, int last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(key -> "<item k='%1$d'><v>v%1$d</v><p>a</p><p>b</p></item>\n".formatted(key))
        .collect(joining());
  }

  private String load(String xml, String... options) throws IOException {
    return user.ok(
            Stream.concat(Stream.of("load", user.file("in.xml", xml), "--json"), Stream.of(options))
                .toArray(String[]::new))
        .outcome();
  }

  private String loadMapped(String day, String items, String... options) throws IOException {
    return load(
        "<list day='" + day + "'>" + items + "</list>",
        Stream.concat(Stream.of("--mapping", user.file("m.yaml", MAPPING)), Stream.of(options))
            .toArray(String[]::new));
  }

  private void sql(String script) {
    try (Database database = user.database()) {
      database.jdbi().useTransaction(handle -> handle.createScript(script).execute());
    }
  }

  @Test
  void aLargeReloadNeitherWritesNorReadsTheRowsOfUnchangedRecords() throws IOException {
    loadMapped("1", items(1, 9001));
    String kept =
        ROWS.formatted("category.item").replace("n.key <> '1'", "n.key not in ('1', '7', '9001')");
    List<String> before = user.rows(kept);
    // Passed off as a job's, this change shows whether the table is compared.
    sql("set local spillway.own = 'on'; update category.item set v = 'unseen' where v = 'v7'");

    assertThat(loadMapped("1", items(2, 9000) + items(1, 1).replace("v1", "new"), "--sync"))
        .isEqualTo("done records=9000 updated=1 unchanged=8999 deleted=1");
    assertThat(user.rows(kept)).hasSize(8998).isEqualTo(before);
    assertThat(user.rows("select count(*) from category.item where v = 'unseen'"))
        .containsExactly("[1]");
    assertThat(
            user.rows(
                "select key from spillway.node where job_order = (select max(job_order) from spillway.job)"))
        .containsExactly("[\"1\"]");
  }

  @Test
  void whatTheUserOrAHeaderHasChangedIsWrittenAndNothingElse() throws IOException {
    loadMapped("1", items(1, 3));
    List<String> before = user.rows(ROWS.formatted("category.item"));
    String ofFirst = " where node_id = " + user.id("1");
    for (String change :
        List.of(
            "update category.item set v = 'mine'" + ofFirst,
            "delete from category.item" + ofFirst,
            "insert into category.item__parts values (" + user.id("1") + ", 9, 'c')",
            "update spillway.node set extended_data = '{\"a\": 1}' where key = '1'",
            "alter table category.item disable trigger all; update category.item set v = null"
                + ofFirst,
            "alter table category.item disable trigger all; update category.item set v = null"
                + ofFirst
                + "; alter table category.item enable always trigger spillway_touched",
            "drop trigger spillway_touched on spillway.node; update spillway.node set extended_data = '{\"a\": 2}' where key = '1'",
            "set local session_replication_role = replica; update category.item set v = null"
                + ofFirst)) {
      sql(change);
      assertThat(loadMapped("1", items(1, 3)))
          .as(change)
          .isEqualTo("done records=3 updated=1 unchanged=2");
    }
    assertThat(user.rows(ROWS.formatted("category.item"))).isEqualTo(before);

    sql("truncate category.item__parts");
    assertThat(loadMapped("1", items(1, 3))).isEqualTo("done records=3 updated=3");
    sql("alter table category.item drop v cascade, add v text");
    assertThat(loadMapped("1", items(1, 3))).isEqualTo("done records=3 updated=3");
    assertThat(loadMapped("2", items(1, 3))).isEqualTo("done records=3 updated=3");
  }

  @Test
  void theMentionsOfManyReloadsAreMergedAndGoWithTheirNodes() throws IOException {
    for (int night = 0; night < 14; night++) {
      loadMapped("1", items(1, 3));
    }
    assertThat(user.rows("select count(*) < 5 from spillway.mention")).containsExactly("[true]");
    sql("set local spillway.own = 'on'; update category.item set v = 'unseen'");
    assertThat(loadMapped("1", items(1, 3))).isEqualTo("done records=3 unchanged=3");

    loadMapped("1", items(1, 200));
    loadMapped("1", items(1, 1), "--sync", "--force");
    assertThat(user.rows("select count(distinct block) from spillway.mention"))
        .containsExactly("[1]");
  }

  @Test
  void aFeedsUnchangedRecordMovesOnlyToADocumentWithOtherValues() throws IOException {
    String days =
        "select d.day, d.total, count(*) from shop.item i join shop.document d on d.node_id = i.document_id group by 1, 2 order by 1, 2";
    load(
        "<list day='1'>" + items(1, 5) + "<total>5</total></list>",
        "--feed",
        "shop",
        "--key",
        "@k");
    List<String> before = user.rows(ROWS.formatted("shop.item"));

    assertThat(
            load(
                "<!-- Tuesday --><list day='1'>"
                    + items(2, 5)
                    + items(1, 1).replace("v1", "new")
                    + "<total>5</total></list>",
                "--feed",
                "shop",
                "--sync"))
        .isEqualTo("done records=5 updated=1 unchanged=4");
    assertThat(user.rows(ROWS.formatted("shop.item"))).isEqualTo(before);
    assertThat(user.rows(days)).containsExactly("[1,5,5]");

    load("<list day='1'>" + items(1, 5) + "<total>6</total></list>", "--feed", "shop", "--sync");
    assertThat(user.rows(days)).containsExactly("[1,6,5]");
    assertThat(
            load(
                "<list day='2'>" + items(1, 5) + "<total>6</total></list>",
                "--feed",
                "shop",
                "--sync"))
        .isEqualTo("done records=5 unchanged=5");
    assertThat(user.rows(days)).containsExactly("[2,6,5]");
    assertThat(user.rows("select count(*) from shop.document")).containsExactly("[1]");
    user.checkTree();
  }

  @Test
  void aKeylessRecordThatComesAgainIsNotWrittenAndStillCountsForASync() throws IOException {
    String rows =
        "select ctid::text, xmin::text from spillway.node where collection = 'shop.item' order by id";
    String xml = "<list>" + items(1, 3) + "</list>";
    load(xml, "--feed", "shop");
    List<String> before = user.rows(rows);
    assertThat(load(xml, "--feed", "shop", "--sync")).isEqualTo("done records=3 unchanged=3");
    assertThat(user.rows(rows)).hasSize(3).isEqualTo(before);
  }

  @Test
  void confirmationsThatNoLongerHoldWhenTheyArriveAreSentAgainInFull() throws IOException {
    loadMapped("1", items(1, 9000));
    // The first mark is made after the hashes have been read.
    sql(
        """
        create table meddled ();
        create function meddle() returns trigger language plpgsql as 'begin
          if not exists (select from meddled) then
            insert into meddled default values;
            update category.item set v = null where v = $v$v9000$v$;
          end if;
          return null;
        end';
        create trigger meddle after insert on spillway.mark for each statement execute function meddle()
        """);
    user.environment.put("SPILLWAY_INDEXER_THREADS", "1");
    assertThat(loadMapped("1", items(1, 9000), "--sync"))
        .isEqualTo("done records=9000 updated=1 unchanged=8999");
    assertThat(user.rows("select v from category.item where node_id = " + user.id("9000")))
        .containsExactly("[\"v9000\"]");
  }

  @Test
  void theSameBytesInOtherSurroundingsAreAnotherRecord() throws IOException {
    String mapping =
        user.file(
            "m.yaml",
            "skip_unchanged: true\nrecords: [{path: item, category: item, key: '@k', attributes: {v: v, x: {path: ., type: xml}}}]");
    String record = "<item k='1'><v> &e; </v><p:a/></item></list>";
    String first = "<!DOCTYPE list [<!ENTITY e 'a'>]><list xmlns:p='u'>";
    load(first + record, "--mapping", mapping);
    for (String start :
        List.of(
            first.replace("'a'", "'b'"),
            first.replace("'u'", "'w'"),
            first.replace("'u'", "'u' xml:space='preserve'"))) {
      assertThat(load(start + record, "--mapping", mapping))
          .as(start)
          .isEqualTo("done records=1 updated=1");
      assertThat(load(first + record, "--mapping", mapping)).isEqualTo("done records=1 updated=1");
    }
    String outside = "<!DOCTYPE list SYSTEM 'e.dtd'><list xmlns:p='u'>" + record;
    for (String value : List.of("c", "d")) {
      user.file("e.dtd", "<!ENTITY e '" + value + "'>");
      assertThat(load(outside, "--mapping", mapping)).isEqualTo("done records=1 updated=1");
    }
    String timed =
        user.file(
            "t.yaml",
            "skip_unchanged: true\nrecords: [{path: item, category: timed, key: '@k', attributes: {at: {xpath: 'string(current-dateTime())'}}}]");
    load("<list><item k='1'/></list>", "--mapping", timed);
    assertThat(load("<list><item k='1'/></list>", "--mapping", timed))
        .isEqualTo("done records=1 updated=1");
    String named =
        user.file(
            "n.yaml",
            "skip_unchanged: true\nrecords: [{path: item, category: named, key: '@k', attributes: {file: source()}}]");
    user.ok("load", user.file("a.xml", "<list><item k='1'/></list>"), "--mapping", named);
    assertThat(
            user.ok(
                    "load",
                    user.file("b.xml", "<list><item k='1'/></list>"),
                    "--mapping",
                    named,
                    "--json")
                .outcome())
        .isEqualTo("done records=1 updated=1");
  }
}
