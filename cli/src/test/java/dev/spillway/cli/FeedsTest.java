package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.topic.Topic;
import dev.spillway.indexer.database.Database;
import dev.spillway.indexer.tree.Vacated;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jdbi.v3.core.Handle;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Feeds, together with the rest of the product. */
class FeedsTest {
  private static final String ENTRIES =
      "select concat_ws(' ', d.day, s.iban, e.position, e.ref, e.amount) from bank.entry e join bank.statement s on s.node_id = e.parent_id join bank.document d on d.node_id = e.document_id and d.node_id = s.parent_id order by ref";

  @AutoClose private final Site site;
  private final User user;

  FeedsTest(@TempDir Path folder) {
    this.site = new Site(folder);
    this.user = site.user;
  }

  private User.Result load(String xml, String... options) throws IOException {
    return user.run(
        Stream.concat(
                Stream.of("load", user.file("in.xml", xml), "--feed", "bank"), Stream.of(options))
            .toArray(String[]::new));
  }

  /** Each statement is its account and its entries, as in "A a=1 b=2". */
  private static String day(String day, String... statements) {
    return Stream.of(statements)
        .map(
            statement ->
                statement
                    .replaceFirst("^(\\w+)(.*)", "<statement>$2<iban>$1</iban></statement>")
                    .replaceAll(" (\\w+)=([\\w&]+)", "<entry ref='$1'><amount>$2</amount></entry>"))
        .collect(joining("", "<export day='" + day + "'>", "</export>"));
  }

  private List<String> texts(String query) {
    return user.rows(query).stream().map(row -> User.parse(row).get(0).asText()).toList();
  }

  private List<String> groups() {
    return texts(
        "select day from bank.document union all select iban from bank.statement order by 1");
  }

  @Test
  void theExampleGivesATreeAKeyAndAQueryThatRuns() throws IOException {
    String folder = Path.of(System.getProperty("project.root"), "examples", "orders").toString();

    String summary = user.ok("load", folder, "--feed", "shop").out();

    String tree = summary.substring(summary.indexOf("The new feed"), summary.indexOf("Try:"));
    assertThat(tree).contains("--key '@no'");
    for (String page : List.of("README.md", "docs/feeds.md")) {
      assertThat(Files.readString(Path.of(System.getProperty("project.root"), page)))
          .contains(tree);
    }
    assertThat(user.rows(summary.replaceFirst("(?s).*sql '(.*)'\n", "$1"))).isNotEmpty();
    assertThat(user.ok("load", folder, "--feed", "shop", "--key", "@no", "--json").json())
        .map(job -> job.get("unchanged").asInt())
        .containsExactly(2, 1);
    assertThat(texts("select key from spillway.node where collection = 'shop.order' order by 1"))
        .containsExactly("1001", "1002", "1003");
  }

  @Test
  void aTableInProseIsOneTextWithItsMarkupAndItsCellsCanStillBeQueried() throws IOException {
    load(
        "<l><s><p>a <b>b</b></p><w><table><tr><td x='1'>c</td><td>d</td></tr></table></w></s><s><p>e</p></s></l>");

    assertThat(
            texts(
                "select concat_ws('|', p, p_xml, \"table\", table_xml) from bank.s order by position"))
        .containsExactly(
            "a b|<p>a <b>b</b></p>|cd|<table><tr><td x=\"1\">c</td><td>d</td></tr></table>", "e");
    assertThat(
            texts(
                "select extended_data #>> '{w,table,tr,td,1}' from spillway.node where extended_data ? 'w'"))
        .containsExactly("d");
  }

  @Test
  void anElementWithAPrefixIsNoRecordOfItsNamesakeWithoutOne() throws IOException {
    load("<l><s><n>1</n></s><s><n>2</n></s></l>");

    assertThat(
            load("<l xmlns:x='urn:x'><s><n>3</n></s><x:s><n>4</n><n>5</n></x:s></l>", "--json")
                .outcome())
        .isEqualTo("done records=1 created=1");
    assertThat(texts("select n from bank.s order by n")).containsExactly("1", "2", "3");
    assertThat(texts("select n::text from bank.document order by node_id"))
        .containsExactly("null", "{4,5}");
  }

  @Test
  void aGroupThatHoldsRecordsHasNoTextOfItsOwn() throws IOException {
    load("<l><s>text</s><s><e>1</e><e>2</e></s></l>", "--record", "e");

    assertThat(texts("select s from bank.s order by position")).containsExactly("text", "null");
  }

  @Test
  void aKeyedRecordBelongsToItsNewestDocumentAndWhatIsLeftWithNothingGoes() throws IOException {
    assertThat(load(day("mon", "A a=1 b=2", "B c=3", "EMPTY"), "--key", "@ref", "--json").outcome())
        .isEqualTo("done records=3 created=3");

    assertThat(load(day("tue", "C c=3 a=5"), "--json").outcome())
        .isEqualTo("done records=2 updated=1 unchanged=1");
    assertThat(texts(ENTRIES)).containsExactly("tue C 2 a 5", "mon A 2 b 2", "tue C 1 c 3");
    assertThat(groups()).containsExactly("A", "C", "EMPTY", "mon", "tue");

    assertThat(load("<error/>", "--sync", "--force").err()).contains("is not of the feed bank");
    assertThat(load(day("wed", "D a=5 b=2"), "--sync", "--force", "--json").outcome())
        .isEqualTo("done records=2 unchanged=2 deleted=1");
    assertThat(groups()).containsExactly("D", "wed");
    assertThat(load(day("thu", "D a=5"), "--key", "amount").err())
        .contains("has the key @ref, which cannot change");
    user.checkTree();
  }

  @Test
  void withoutAKeyASyncReplacesTheRecordsButNotByFarFewer() throws IOException {
    load(day("mon", "A a=1 b=2", "B c=3"), "--record", "entry");

    assertThat(load(day("tue", "C d=1 e=2 f=3"), "--sync", "--json").outcome())
        .isEqualTo("done records=3 created=3 deleted=3");
    assertThat(groups()).containsExactly("C", "tue");
    assertThat(load(day("wed", "D g=1"), "--sync").err())
        .contains("--sync would delete 2 of the 3");
  }

  @Test
  void aRejectIsReplayedIntoItsPlaceThoughItsStatementHasSinceBecomeAGroup() throws IOException {
    String job = load(day("mon", "A a=1 b=R&D c=3"), "--json").json().get(0).get("job").asText();
    assertThat(load(day("tue", "B d=4", "C e=5")).out())
        .contains("new table bank.statement", "moved out of bank.document");

    assertThat(user.ok("replay", job, "--repair", "ampersands", "--json").outcome())
        .isEqualTo("done records=1 created=1");

    assertThat(texts(ENTRIES))
        .containsExactly(
            "mon A 1 a 1", "mon A 2 b R&D", "mon A 3 c 3", "tue B 1 d 4", "tue C 1 e 5");
    assertThat(load(day("mon", "A a=1 b=R&D c=3"), "--json").outcome())
        .isEqualTo("done records=3 unchanged=3");
    assertThat(user.run("sql", "select iban from bank.document").err()).contains("does not exist");
  }

  @Test
  void aCutOffFileKeepsItsRecordsJoinedAndTheMendedOneReplacesThem() throws IOException {
    String whole = day("mon", "A a=1 b=2", "B c=3 d=4");

    assertThat(
            load(whole.substring(0, whole.indexOf("<entry ref='d'")), "--record", "entry", "--json")
                .outcome())
        .isEqualTo("failed records=3 created=3");
    assertThat(texts(ENTRIES)).containsExactly("mon A 1 a 1", "mon A 2 b 2", "mon 1 c 3");

    load(whole);
    assertThat(texts(ENTRIES)).hasSize(4);
    assertThat(groups()).containsExactly("A", "B", "mon");
  }

  @Test
  void whatMayNotChangeFailsTheJobByNameAndStoresNothing() throws IOException {
    String two =
        "<l><p><tel>1</tel><fax/></p><p><tel t='a'>2</tel><tel>3</tel><fax>4</fax></p></l>";
    load("<l><p><tel>1</tel><fax/></p><p/></l>");
    user.ok("sql", "create view public.mine as select tel from bank.p");

    assertThat(load(two, "--frozen").err())
        .contains("is frozen", "new table bank.p__tel", "bank.p.fax is now integer");
    assertThat(load(two).err()).contains("view mine depends on column tel");
    assertThat(user.rows("select count(*), min(fax) from bank.p")).containsExactly("[2,\"\"]");
    for (String taken : List.of("public", "Spillway", "category", "pg_x")) {
      assertThat(user.run("load", "in.xml", "--feed", taken).err()).contains("Choose another name");
    }
    user.ok("sql", "drop view public.mine; create schema other; create table other.p ()");
    assertThat(user.run("load", user.file("two.xml", two), "--feed", "other").err())
        .contains("other.p exists, and Spillway has not made it");

    assertThat(load(two).status()).isZero();
    assertThat(user.rows("select sum(fax), (select sum(tel) from bank.p__tel) from bank.p"))
        .containsExactly("[4,7]");
  }

  @Test
  void itIsSearchedExportedCopiedBackedUpLoadedByItsMappingAndDropped() throws IOException {
    load(day("mon", "A a=1 b=2", "B c=3"), "--key", "@ref");
    User restored = User.withServices(site.folder);
    User mapped = User.withServices(site.folder);
    String file = user.file("tue.xml", day("tue", "C c=4"));

    restored.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    restored.ok("load", file, "--feed", "bank", "--frozen");
    mapped.ok(
        "load",
        file,
        "--mapping",
        user.file("m.yaml", user.ok("feeds", "show", "bank", "--mapping").out()));

    assertThat(new FeedValues(restored, "bank").all())
        .contains(
            "in.xml:/export[1]/statement[1]/entry[2]/amount[1]=2",
            "tue.xml:/export[1]/statement[1]/iban[1]=C");
    assertThat(mapped.rows(ENTRIES)).containsExactly("[\"tue C 1 c 4\"]");
    assertThat(user.ok("search", "bank.statement", "B", "--json").json()).hasSize(1);
    assertThat(user.ok("export", "bank.entry", "--format", "csv").out())
        .startsWith("id,key,name,parent_id,document_id,position,ref,amount,");
    user.ok("node", "copy", texts("select node_id from bank.document").get(0), "2000");
    assertThat(texts(ENTRIES)).hasSize(6);
    assertThat(user.run("drop", "bank.statement", "--yes").err()).contains("feeds drop bank");
    user.ok("drop", "bank", "--yes");
    assertThat(
            user.rows(
                "select count(*), (select count(*) from pg_tables where schemaname = 'bank') from spillway.node"))
        .containsExactly("[1,0]");
    assertThat(load("<other><a/><a/></other>").status()).isZero();
  }

  @Test
  void fieldsMayHaveTheNamesThatSpillwaysOwnQueriesUse() throws IOException {
    user.ok("jobs");
    String fields =
        Stream.concat(
                texts(
                    "select distinct column_name::text from information_schema.columns where table_schema = 'spillway' order by 1")
                    .stream(),
                Stream.of(
                    "a b c d e f g i j k l m n o p q r s t u v w x item at node parent place parts number ordinality old new old_node old_at tuple row rows"
                        .split(" ", -1)))
            .distinct()
            .map(name -> " " + name + "='#'")
            .collect(joining());
    String single = "<l><rec" + fields + "><sub" + fields + "/></rec><rec id='other'/></l>";
    String repeated = single.replace("</rec>", "<sub id='second'/></rec>");
    load(single.replace('#', '1'));

    assertThat(load(repeated.replace('#', '1'), "--key", "@id", "--json").outcome())
        .isEqualTo("done records=2 updated=1 unchanged=1");
    assertThat(load(repeated.replace("#", "1.5"), "--json").outcome())
        .isEqualTo("done records=2 created=1 unchanged=1");
    String id = texts("select node_id from bank.rec where id = '1.5'").get(0);
    user.ok("node", "categories", "update", id, "bank.rec", "item=7");
    user.ok("node", "copy", id, "2000");
    user.ok("index", "bank.rec", "id");
    assertThat(user.ok("search", "bank.rec", "1.5", "--json").json()).hasSize(2);
    assertThat(user.ok("export", "bank.rec").out()).contains("second");
    assertThat(texts("select count(*) from spillway.llattrdata where valstr = 'second'"))
        .containsExactly("3");
    assertThat(load(single.replace('#', '2'), "--sync", "--force", "--json").outcome())
        .contains("done", "deleted=");
    User restored = User.withServices(site.folder);
    restored.ok("restore", user.file("backup.sql", user.ok("backup").out()));
    assertThat(restored.rows("select * from bank.rec__sub"))
        .hasSameElementsAs(user.rows("select * from bank.rec__sub"));
    user.ok("drop", "bank", "--yes");
  }

  @Test
  void aLateKeyIsRefusedWhereTheStoredRecordsCannotHaveIt() throws IOException {
    String xml =
        "<l><o id='1'><e on='2026-01-01Z' day='2026-01-01'/><e on='2026-01-02Z' day='2026-01-02'/></o></l>";
    load(xml);

    assertThat(load(xml, "--key", "@on").err()).contains("does not keep how it was written");
    assertThat(load(xml, "--key", "@id").err())
        .contains("the feed's records are /l/o/e, so /l/o cannot be");
    assertThat(load(xml, "--key", "@day", "--json").outcome())
        .isEqualTo("done records=2 unchanged=2");
  }

  @Test
  void theSummaryNamesWhatOfTheUsersAChangeDropsOrTakesOver() throws IOException {
    load("<l><o><t>a</t><s n='1'/><s n='2'/></o><o><t>b</t></o></l>");
    user.ok("index", "bank.o", "t");
    user.ok(
        "sql",
        "create unique index mine on bank.o (t); create index stays on bank.o__s (n); alter table bank.o add constraint filled check (t <> '')");
    user.ok(
        "load",
        user.file("one.xml", "<l><o><t>c</t></o></l>"),
        "--mapping",
        user.file(
            "m.yaml",
            user.ok("feeds", "show", "bank", "--mapping")
                .out()
                .replace("      t: t\n", "      t: t\n      extra: t\n")));

    assertThat(
            load("<l><o><t k='1'>a</t><t>b</t><extra>own</extra><s n='x'/></o></l>")
                .out()
                .lines()
                .filter(line -> line.matches("  your .*|.* was there before.*")))
        .containsExactly(
            "  bank.o.extra was there before, and keeps what another mapping has put into it",
            "  your constraint filled is dropped, since its values have moved",
            "  your index mine is dropped, since its values have moved");
  }

  @Test
  void aRowThatIsAsWideAsItMayBeFitsAndTheRestStaysInExtendedData() throws IOException {
    String fields =
        IntStream.range(0, 400)
            .mapToObj(
                i ->
                    "<%1$s>%2$s</%1$s>"
                        .formatted(
                            "f" + (char) ('a' + i / 20) + (char) ('a' + i % 20), "x".repeat(23)))
            .collect(joining());

    User.Result result = load("<l><p>" + fields + "</p><p>" + fields + "</p></l>", "--json");

    assertThat(result.outcome()).isEqualTo("done records=2 created=2");
    assertThat(result.err()).contains("92 rarer paths stay in ExtendedData");
    assertThat(user.rows("select count(*) from spillway.node, jsonb_object_keys(extended_data)"))
        .containsExactly("[184]");
  }

  @Test
  void workersThatTakeItsFilesAtOnceGiveTheTablesOfOneAfterTheOther() throws Exception {
    List<String> files = new ArrayList<>();
    for (String xml :
        List.of(
            day("1", "A a=1 b=2"),
            day("2", "B c=3 a=x", "C d=4"),
            day("3", "D e=5 b=7"),
            day("4", "E f=6").replace("</amount>", "</amount><amount>8</amount><note>n</note>"),
            day("5", "F a=9 g=9"))) {
      files.add(user.file(files.size() + ".xml", xml));
      user.ok("load", files.get(files.size() - 1), "--feed", "serial", "--key", "@ref");
    }
    site.start("worker");
    site.start("worker");
    site.start("indexer");

    List<String> jobs =
        files.stream()
            .map(
                file ->
                    site.drop(
                        "{\"source\": \"%s\", \"feed\": \"bank\", \"key\": \"@ref\"}"
                            .formatted(file)))
            .toList();

    jobs.forEach(job -> assertThat(site.end(job).out()).contains("\"done\""));
    assertThat(new FeedValues(user, "bank").all())
        .containsExactlyInAnyOrderElementsOf(new FeedValues(user, "serial").all());
    assertThat(user.ok("feeds", "show", "bank", "--mapping").out())
        .isEqualTo(user.ok("feeds", "show", "serial", "--mapping").out().replace("serial", "bank"));
    ProducerRecord<byte[], byte[]> message =
        new ProducerRecord<>(
            site.kafka.topic(Topic.INGEST).name(), day("6", "G h=1").getBytes(UTF_8));
    message.headers().add("feed", "bank".getBytes(UTF_8));
    site.kafka.producer().send(message).get();
    Standing.until(() -> user.rows("select ref from bank.entry where ref = 'h'").size() == 1);

    user.ok(
        Stream.concat(
                Stream.of("jobs", "wait"),
                user.ok("submit", files.get(0), files.get(1), files.get(3), "--feed", "together")
                    .out()
                    .lines())
            .toArray(String[]::new));
    assertThat(user.ok("feeds", "show", "together", "--json").json().get(0).get("changes"))
        .hasSize(1);
  }

  @Test
  void ofTwoJobsThatEndAtOnceTheSecondFindsTheGroupThatTheyHaveEmptiedTogether() throws Exception {
    load(day("1", "A a=1 b=2", "B c=3"), "--key", "@ref");
    String job = texts("select id from spillway.job").get(0);
    long group =
        Long.parseLong(texts("select node_id from bank.statement where iban = 'A'").get(0));
    String move =
        "update spillway.node set parent_id = (select node_id from bank.statement where iban = 'B') where key = ?";
    try (Database database = user.database();
        Handle first = database.jdbi().open().begin();
        Handle second = database.jdbi().open().begin()) {
      first.execute(move, "a");
      Vacated.mark(first, List.of(group));
      second.execute(move, "b");
      Vacated.mark(second, List.of(group));

      assertThat(Vacated.takeEmpty(first, job, false)).isEmpty();
      CompletableFuture<List<Long>> empty =
          CompletableFuture.supplyAsync(() -> Vacated.takeEmpty(second, job, false));
      Standing.until(
          () ->
              empty.isDone()
                  || !user.rows(
                          "select pid from pg_stat_activity where datname = current_database() and wait_event = 'advisory'")
                      .isEmpty());
      first.commit();
      List<Long> found = empty.get();
      second.rollback();

      assertThat(found).containsExactly(group);
    }
  }

  @Test
  void aFieldThatRepeatsAndThenGainsChildrenKeepsItsValuesThoughTheIndexerIsKilledInTheChange()
      throws Exception {
    load("<l><p id='1'><tel>1</tel></p><p id='2'/></l>");
    load("<l><p id='3'><tel>2</tel><tel>3</tel></p></l>");
    site.start("worker");
    try (Processes processes = new Processes(site.folder, "256m");
        Database database = user.database();
        Handle blocker = database.jdbi().open()) {
      // The change notes itself last, when it has moved the values.
      blocker.begin().execute("lock table spillway.feed_change in share mode");
      Process indexer = processes.start(user.environment, "indexer");
      String job =
          user.ok(
                  "submit",
                  user.file("3.xml", "<l><p id='4'><tel><no>4</no></tel></p></l>"),
                  "--feed",
                  "bank")
              .out()
              .strip();
      Standing.until(
          () ->
              user.rows(
                          "select pid from pg_locks where not granted and relation = 'spillway.feed_change'::regclass and database = (select oid from pg_database where datname = current_database())")
                      .size()
                  == 1);
      indexer.destroyForcibly().waitFor();
      blocker.rollback();
      assertThat(texts("select tel::text from bank.p where id = 3")).containsExactly("{2,3}");

      site.start("indexer");

      assertThat(site.end(job).outcome()).isEqualTo("done records=1 created=1");
    }
    assertThat(
            user.rows(
                "select id, t.position, tel, no from bank.p join bank.p__tel t using (node_id) order by 1, 2"))
        .containsExactly("[1,1,1,null]", "[3,1,2,null]", "[3,2,3,null]", "[4,1,null,4]");
  }
}
