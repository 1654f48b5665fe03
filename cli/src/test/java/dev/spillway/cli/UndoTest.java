package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.JobRules;
import dev.spillway.common.message.Ticket;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.undo.Manner;
import dev.spillway.indexer.undo.Undos;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a job has changed, and putting it back. */
class UndoTest {
  private static final String PLAIN =
      "key: '@k', attributes: {n: {path: '@n', type: integer}, t: '@t'}";
  private static final String VALUES =
      "select string_agg(key || '=' || n, ' ' order by key) from spillway.node join category.p on node_id = id";

  private final Path folder;
  private final User user;

  UndoTest(@TempDir Path folder) {
    this.folder = folder;
    this.user = User.withServices(folder);
  }

  /** Takes items as in "a=1 b=2". */
  private static String items(String pairs) {
    return Stream.of(pairs.split(" ", -1))
        .map(pair -> "<p k='" + pair.replace("=", "' n='") + "'/>")
        .collect(joining());
  }

  private User.Result run(String head, String entry, String items, String... options)
      throws IOException {
    return user.run(
        Stream.concat(
                Stream.of(
                    "load",
                    user.file("in.xml", "<l>" + items + "</l>"),
                    "--json",
                    "--mapping",
                    user.file(
                        "m.yaml", head + "\nrecords: [{path: p, category: p, " + entry + "}]")),
                Stream.of(options))
            .toArray(String[]::new));
  }

  private String load(int history, String pairs, String... options) throws IOException {
    return run("history: " + history, PLAIN, items(pairs), options).job();
  }

  private String feed(String name, String xml, String... options) throws IOException {
    return user.ok(
            Stream.concat(
                    Stream.of("load", user.file(name, xml), "--json", "--feed", "shop"),
                    Stream.of(options))
                .toArray(String[]::new))
        .job();
  }

  private String values() {
    return user.rows(VALUES).get(0).replaceAll("[\\[\\]\"]", "");
  }

  private String refusal(String... arguments) {
    List<String> before = AllRows.of(user);
    User.Result result = user.run(arguments);
    assertThat(result.status()).as(result.err()).isEqualTo(1);
    assertThat(AllRows.of(user)).isEqualTo(before);
    return result.err();
  }

  @Test
  void changesAreThoseOfTheirJobWhateverCameLater() throws IOException {
    String first = load(5, "a=1 b=2 c=3");
    String second = load(5, "a=2 b=2 d=4", "--sync", "--force");
    load(5, "a=9 d=9");

    assertThat(user.ok("jobs", "changes", second, "--json").out().lines())
        .containsExactly(
            "{\"change\":\"updated\",\"category\":\"p\",\"key\":\"a\",\"attributes\":{\"n\":{\"old\":1,\"new\":2}}}",
            "{\"change\":\"deleted\",\"category\":\"p\",\"key\":\"c\",\"attributes\":{\"n\":{\"old\":3,\"new\":null}}}",
            "{\"change\":\"created\",\"category\":\"p\",\"key\":\"d\",\"attributes\":{\"n\":{\"old\":null,\"new\":4}}}");
    assertThat(user.ok("jobs", "changes", first, "--json").json())
        .map(change -> change.get("key").asText() + change.at("/attributes/n/new"))
        .containsExactly("a1", "b2", "c3");
    assertThat(user.ok("jobs", "changes", second).out())
        .contains(
            "category.p: 1 created, 1 updated, 1 deleted\n    n: 1\n",
            "updated p \"a\"\n    n: 1 -> 2");
    assertThat(
            user.rows(
                "select change, key, attribute, old_value, new_value from spillway.changed_value where job_id = '"
                    + second
                    + "' order by key"))
        .containsExactly(
            "[\"updated\",\"a\",\"n\",\"1\",\"2\"]", "[\"deleted\",\"c\",\"n\",\"3\",null]");

    user.ok("node", "update", user.id("b"), "--name", "by hand");
    assertThat(user.ok("jobs", "changes", first, "--json").json())
        .map(change -> change.has("changed_since"))
        .containsExactly(false, true, false);
  }

  @Test
  void everyKindOfValueComesBackAsItWas() throws IOException {
    String entry =
        """
        key: '@k', name: '@name', parent: '@up', properties: {description: d, content: f},
        attributes: {r: {path: r, type: real}, dec: {path: dec, type: decimal, many: true}, j: {path: j, type: json}, x: {path: x, type: xml},
          at: {path: at, type: timestamp, many: true}, ok: {path: ok, type: boolean, many: true}, "it's a \\\\ ?": {path: t, many: true},
          parts: {each: part, attributes: {v: '@v', taxes: {each: tax, attributes: {rate: {path: ., type: decimal}}}}}}
        """
            .replace("\n", " ");
    String full =
        "<d>about</d><f>one</f><r>-0.0</r><dec>1.50</dec><dec>2</dec><j><a>1</a></j><x><b>&amp;</b></x><at>2024-03-01T10:00:00.12+01:00</at><ok>true</ok><t>a,\"b\"\\{</t><t>NULL</t>"
            + "<part v='1'><tax>0.10</tax><tax>0.2</tax></part><part v='2'/><other>kept</other>";
    run(
        "history: 3",
        entry,
        "<p k='a' name='A'>"
            + full
            + "</p><p k='b' up='a'>"
            + full
            + "</p><p k='c' up='b'>"
            + full
            + "</p>");
    user.ok(
        "sql",
        "alter table category.p add own point; update category.p set own = '(1,2)', j = 'null'");
    List<String> before = AllRows.of(user);

    User.Result night =
        run(
            "history: 3",
            entry,
            "<p k='a' up='n'><f>two</f><r>1e308</r><dec>1.5</dec><dec>2</dec><part v='1'><tax>0.1</tax></part></p><p k='c' up='a'/><p k='n'>"
                + full
                + "</p>",
            "--sync",
            "--force");
    assertThat(night.outcome()).isEqualTo("done records=3 created=1 updated=2 deleted=1");
    List<String> after = AllRows.of(user);
    assertThat(
            user.ok("jobs", "changes", night.job(), "--json")
                .out()
                .lines()
                .findFirst()
                .orElseThrow())
        .contains(
            "\"r\":{\"old\":-0.0,\"new\":1.0E308}",
            "\"dec\":{\"old\":[1.50,2],\"new\":[1.5,2]}",
            "\"old\":[\"2024-03-01T09:00:00.120Z\"]",
            "\"old\":[true]",
            "\"old\":[\"a,\\\"b\\\"\\\\{\",\"NULL\"]",
            "\"parts/taxes\":{\"old\":[{\"parts_position\":1,\"rate\":0.10},",
            "\"versions\":{\"old\":[{");
    user.ok("blobs", "clean");

    User.Result undo = user.ok("jobs", "undo", night.job(), "--json");
    assertThat(undo.outcome()).isEqualTo("done records=4 created=1 updated=2 deleted=1");
    assertThat(AllRows.of(user)).isEqualTo(before);
    assertThat(user.rows("select distinct r::text, j::text from category.p"))
        .containsExactly("[\"-0\",\"null\"]");
    assertThat(user.ok("node", "content", user.id("a")).out()).isEqualTo("one");
    assertThat(refusal("jobs", "undo", night.job())).contains("undone already");

    user.ok("jobs", "undo", undo.job());
    assertThat(AllRows.of(user)).isEqualTo(after);
    user.ok("jobs", "undo", night.job());
    assertThat(AllRows.of(user)).isEqualTo(before);
  }

  @Test
  void nodesThatHaveChangedSinceAreRefusedByName() throws IOException {
    load(5, "a=1 b=1 c=1 d=1 gone=1 calm=1");
    String night = load(5, "a=2 b=2 c=2 d=2 new=2 calm=2", "--sync", "--force");
    String later = load(5, "a=3 gone=3");
    user.ok("node", "update", user.id("b"), "--name", "by hand");
    user.ok("sql", "update category.p set n = 3 where node_id = " + user.id("c"));
    user.ok("node", "delete", user.id("d"));
    user.ok("node", "update", user.id("new"), "--name", "by hand");

    assertThat(refusal("jobs", "undo", night))
        .contains("6 nodes have changed since", "--force")
        .doesNotContain("calm")
        .containsPattern("\"a\".*: changed by job " + later)
        .containsPattern("\"b\".*: edited by hand")
        .containsPattern("\"c\".*: its values differ")
        .containsPattern("\"d\".*: it is deleted")
        .containsPattern("\"gone\".*: its key belongs to another")
        .containsPattern("\"new\".*: edited by hand");

    user.ok("jobs", "undo", night, "--force");
    assertThat(values()).isEqualTo("a=1 b=1 c=1 calm=1 gone=1");
    assertThat(user.rows("select key from spillway.node where name = 'by hand'"))
        .containsExactly("[\"b\"]");
    user.checkTree();
  }

  @Test
  void historyExpiresAndAFirstLoadNeedsNone() throws IOException {
    String first = load(0, "a=1 a=2 b=1");
    user.ok("jobs", "undo", first);
    assertThat(AllRows.of(user)).isEmpty();

    first = load(0, "a=1 b=1");
    String unkept = load(0, "a=2");
    assertThat(refusal("jobs", "undo", unkept, "--force")).contains("add history: 10");
    assertThat(refusal("jobs", "changes", unkept)).contains("add history: 10");
    assertThat(refusal("jobs", "undo", first)).contains("changed by job " + unkept);

    List<String> jobs = List.of(load(2, "a=3 b=1"), load(2, "a=4 b=1"), load(2, "a=5 b=1"));
    assertThat(
            user.rows(
                "select count(distinct job_order), count(distinct node_id) from spillway.history where was is not null"))
        .containsExactly("[2,1]");
    assertThat(refusal("jobs", "undo", jobs.get(0), jobs.get(1), jobs.get(2), "--force"))
        .contains("expired");
    user.ok("jobs", "undo", jobs.get(1), jobs.get(2));
    assertThat(values()).isEqualTo("a=3 b=1");
  }

  @Test
  void oldValuesAreWidenedWithTheirColumnAndAreInABackup() throws IOException {
    String entry =
        "key: '@k', attributes: {n: {path: '@n', type: %s}, s: {each: s, attributes: {at: {path: ., type: %s}}}}";
    run(
        "history: 5",
        entry.formatted("integer", "timestamp"),
        "<p k='a' n='1'><s>2024-03-01T10:00:00Z</s></p>");
    String night = run("history: 5", entry.formatted("integer", "timestamp"), "<p k='a'/>").job();
    run(
        "history: 5",
        entry.formatted("date, many: true", "text"),
        "<p k='b' n='2025-01-01'><s>soon</s></p>");
    String backup = user.file("backup.sql", user.ok("backup").out());
    User other = User.withServices(Files.createDirectory(folder.resolve("other")));
    other.ok("restore", backup);

    other.ok("jobs", "undo", night);

    assertThat(
            other.rows(
                "select n, at from category.p join category.p__s using (node_id) order by node_id"))
        .containsExactly("[[\"1\"],\"2024-03-01T10:00:00Z\"]", "[[\"2025-01-01\"],\"soon\"]");
  }

  @Test
  void aFeedsRecordsGoBackToTheirDocumentAndTheSameFileIsAppliedAgain() throws IOException {
    feed("mon.xml", "<l day='mon'>" + items("a=1 b=2 c=3") + "</l>", "--key", "@k");
    List<String> before = AllRows.of(user);
    String tuesday = "<l day='tue'>" + items("c=3 a=9 d=4") + "</l>";
    String night = feed("tue.xml", tuesday, "--sync", "--force");
    String read =
        "select k, n, position, day from shop.p join shop.document d on d.node_id = document_id order by k";
    List<String> loaded = user.rows(read);
    assertThat(user.ok("jobs", "changes", night, "--json").json())
        .map(change -> change.get("key").asText())
        .containsExactly("a", "b", "d");
    assertThat(user.ok("jobs", "changes", night, "--json", "--groups").out())
        .contains("\"day\":{\"old\":null,\"new\":\"tue\"}");

    user.ok("jobs", "undo", night);
    assertThat(AllRows.of(user)).isEqualTo(before);

    String again = feed("tue.xml", tuesday, "--sync", "--force");
    assertThat(user.rows(read)).isEqualTo(loaded);

    feed("wed.xml", "<l day='wed'><p k='z' n='1'><n>1</n></p><p k='y'><n>2</n></p></l>");
    user.ok("jobs", "undo", again);
    assertThat(user.rows("select string_agg(k, '' order by k) from shop.p"))
        .containsExactly("[\"abcyz\"]");
  }

  @Test
  void valuesThatAFeedHasMovedSinceAreNotPutBackInTheWrongPlace() throws IOException {
    feed("1.xml", "<l><p k='a'><w u='g'>1</w></p><p k='b'><w u='g'>1</w></p></l>", "--key", "@k");
    String night = feed("2.xml", "<l><p k='a'><w u='g'>2</w></p></l>");
    feed("3.xml", "<l><p k='b'><w u='g'>3</w><w u='kg'>4</w></p></l>");

    assertThat(refusal("jobs", "undo", night, "--force")).contains("have moved to another table");
  }

  @Test
  void theFilesOfOneCommandEachFindTheValuesOfTheOneBefore() throws IOException {
    feed("first.xml", "<l>" + items("a=0 b=0") + "</l>", "--key", "@k");
    Path days = Files.createDirectory(folder.resolve("days"));
    for (int day = 1; day <= 9; day++) {
      Files.writeString(days.resolve(day + ".xml"), "<l>" + items("a=" + day + " b=0") + "</l>");
    }

    user.ok("load", days.toString(), "--feed", "shop");

    assertThat(
            user.rows(
                "select count(*) from spillway.changed_value where attribute = 'n' and new_value::int = old_value::int + 1"))
        .containsExactly("[9]");
  }

  @Test
  void aFailedLoadIsUndoneIfItAsksForThatAndCanBeRetried() throws IOException {
    load(0, "a=1 b=1");
    List<String> before = AllRows.of(user);

    User.Result cut = run("name: p", PLAIN, items("a=2 c=2") + "<p", "--undo-on-failure");

    assertThat(cut.status()).isEqualTo(1);
    assertThat(cut.outcome()).startsWith("failed").contains("created=1 updated=1");
    assertThat(cut.json().get(0).has("undone_by")).isTrue();
    assertThat(AllRows.of(user)).isEqualTo(before);

    user.file("in.xml", "<l>" + items("a=2 c=2") + "</l>");
    assertThat(user.ok("jobs", "retry", cut.job(), "--json").outcome())
        .isEqualTo("done records=2 created=1 updated=1");
    user.ok("jobs", "undo", cut.job());
    assertThat(AllRows.of(user)).isEqualTo(before);
  }

  @Test
  void aReplayIsUndoneByItselfAndNotAfterItsJob() throws IOException {
    load(3, "a=1");
    String night =
        run("history: 3", PLAIN, "<p k='a' n='2' t='&'/><p k='b' n='2' t='&'/><p k='c' n='2'/>")
            .job();
    String replay = user.ok("replay", night, "--repair", "ampersands", "--json").job();
    assertThat(values()).isEqualTo("a=2 b=2 c=2");

    user.ok("jobs", "undo", replay);
    assertThat(values()).isEqualTo("a=1 c=2");
    user.ok("jobs", "undo", night);
    assertThat(values()).isEqualTo("a=1");
    assertThat(refusal("replay", night, "--repair", "ampersands")).contains("has been undone");
  }

  @Test
  void aUsersForeignKeyStopsTheWholeUndo() throws IOException {
    load(3, "a=1");
    String night = load(3, "a=2 b=2");
    user.ok(
        "sql",
        "create table sale as select max(node_id) as p from category.p; alter table sale add foreign key (p) references category.p");

    assertThat(refusal("jobs", "undo", night)).contains("cannot be deleted", "sale");
  }

  @Test
  void aControlFileIsUndoneWithItsFoldersAndVersions() throws IOException {
    user.file("one.txt", "one");
    String ready =
        Files.readString(
            Path.of(
                System.getProperty("project.root"),
                "ingest-worker/src/main/resources/dev/spillway/ingest/mapping/object-importer.yaml"));
    String mapping = user.file("importer.yaml", ready + "history: 2\n");
    String first =
        user.ok(
                "load",
                user.file(
                    "1.xml",
                    """
        <import><node action="create" type="document"><location>Enterprise:A:B</location><title>Lease</title><file>one.txt</file>
          <category name="Details"><attribute name="Party">North</attribute></category></node>
        <node action="create" type="url"><location>Enterprise:A:C</location><title>Site</title><url>https://example.com</url></node></import>
        """),
                "--mapping",
                "object-importer",
                "--json")
            .job();
    List<String> before = AllRows.of(user);
    String second =
        user.run(
                "load",
                user.file(
                    "2.xml",
                    """
        <import><node action="addversion"><location>Enterprise:A:B:Lease</location><file>one.txt</file></node>
        <node action="update"><location>Enterprise:A:B:Lease</location><category name="Details"><attribute name="Party">East</attribute><attribute name="Year">1</attribute></category></node>
        <node action="create" type="document"><location>Enterprise:A:B</location><title>Lease</title><category name="Details"><attribute name="Refused">x</attribute></category></node>
        <node action="update"><location>Enterprise:A:B:Lease</location><category name="Details"><attribute name="Year">2</attribute></category></node>
        <node action="delete" type="folder"><location>Enterprise:A:C</location></node>
        <node action="create" type="folder"><location>Enterprise:D</location><title>E</title></node></import>
        """),
                "--mapping",
                mapping,
                "--json")
            .job();
    assertThat(user.ok("jobs", "changes", second).out()).contains("Party: \"North\" -> \"East\"");

    user.ok("jobs", "undo", second);
    assertThat(AllRows.of(user)).isEqualTo(before);
    user.ok("jobs", "undo", first);
    assertThat(user.rows("select id from spillway.node")).containsExactly("[2000]");
  }

  @Test
  void aJobThatHasOvertakenAnEarlierOneIsNotUndoneInSilence() throws Exception {
    String yaml = "history: 3\nrecords: [{path: p, category: p, " + PLAIN + "}]";
    try (Database database = user.database()) {
      Courier courier = new Courier(database, new Random(1));
      courier.sendWhole();
      String earlier = courier.submit("<l>" + items("a=1") + "</l>", yaml, JobRules.plain(0));
      courier.sendWhole();
      String later = courier.submit("<l>" + items("a=2") + "</l>", yaml, JobRules.plain(0));
      courier.deliverWhole(true);

      assertThat(refusal("jobs", "undo", later)).contains("the earlier job " + earlier);
      assertThat(refusal("jobs", "undo", earlier)).contains("changed by job " + later);
    }
  }

  @Test
  void theManualsBadNightGoesAsItSays() throws IOException {
    Path root = Path.of(System.getProperty("project.root")).normalize();
    String said = "";
    String job = "";
    List<MatchResult> blocks =
        Pattern.compile("(?s)```(sh|text)\n(.*?)```")
            .matcher(Files.readString(root.resolve("docs/changes.md")))
            .results()
            .toList();
    assertThat(blocks).isNotEmpty();
    for (MatchResult block : blocks) {
      if (block.group(1).equals("text")) {
        assertThat(said.replace(root + "/", "")).contains(block.group(2));
        continue;
      }
      for (String line :
          block
              .group(2)
              .replace("ID", job)
              .replace("examples/", root + "/examples/")
              .lines()
              .toList()) {
        User.Result result = user.run(User.arguments(line));
        said = result.out() + result.err();
        job =
            result.status() == 0 ? job : user.ok("jobs", "list", "--state", "held", "--json").job();
      }
    }
  }

  @Test
  void whatALateJobSetsBesideALaterOnesChangeIsInItsHistory() throws Exception {
    String yaml =
        "history: 3\nrecords: [{path: p, category: p, key: '@k', attributes: {%1$s: '@%1$s'}}]";
    try (Database database = user.database()) {
      Courier courier = new Courier(database, new Random(1));
      courier.submit("<l><p k='a' n='1'/></l>", yaml.formatted("n"), JobRules.plain(0));
      courier.deliver();
      courier.sendWhole();
      String late =
          courier.submit("<l><p k='a' n='2'/></l>", yaml.formatted("n"), JobRules.plain(0));
      courier.sendWhole();
      courier.submit("<l><p k='a' t='x'/></l>", yaml.formatted("t"), JobRules.plain(0));
      courier.deliverWhole(true);

      user.ok("jobs", "undo", late, "--force");

      assertThat(user.rows("select n, t from category.p")).containsExactly("[\"1\",\"x\"]");
    }
  }

  @Test
  void anUndoThatWasCutShortKeepsItsHistoryAndKeepsARetryOut() throws IOException {
    load(1, "a=1 b=1");
    String cut = run("history: 1", PLAIN, items("a=2") + "<p").job();
    try (Database database = user.database()) {
      new Undos(database, () -> new Ticket("elsewhere", 0, Instant.now(), 0))
          .queue(cut, Manner.REFUSE);
    }
    load(1, "b=2");

    assertThat(refusal("jobs", "retry", cut)).contains("is undoing job");
    user.ok("jobs", "undo", cut);

    assertThat(values()).isEqualTo("a=1 b=2");
    assertThat(user.rows("select count(*) from spillway.job where undo_of is not null"))
        .containsExactly("[1]");
  }
}
