package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LoadTest {
  private static final String KEYED = "key: '@k', attributes: {v: '@v'}";
  private static final String VALUES =
      "select key, v from spillway.node join category.item on node_id = id order by key";

  private static final String TREE =
      "select string_agg(p.name || '/' || n.name, ' ' order by n.name) from spillway.node n join spillway.node p on p.id = n.parent_id where n.collection = 'item'";

  private final User user;

  LoadTest(@TempDir Path folder) {
    this.user = User.withServices(folder);
  }

  @Test
  void everyTypeArrivesAsPreviewShowsIt() throws IOException {
    String types =
        Stream.of(
                "text", "integer", "decimal", "real", "boolean", "date", "timestamp", "json", "xml")
            .map(
                type ->
                    "%1$s: {path: %1$s, type: %1$s, many: true}, one_%1$s: {path: '%1$s[1]', type: %1$s}"
                        .formatted(type))
            .collect(joining(", "));
    String item =
        """
        <item><text>a\\"{,}&#9;🙂</text><text/><integer>-9223372036854775808</integer><integer/>
        <decimal>-12345.678900</decimal><decimal>0</decimal><decimal>0.00001</decimal><decimal>100000000</decimal>
        <real>0.1</real><boolean>no</boolean><date>0001-01-01</date><date>9999-12-31</date>
        <timestamp>1500-03-01T01:02:03.000004+01:00</timestamp><json>{"a": [1.50]}</json><xml a="1">é<b/></xml></item><item/>""";
    assertThat(user.load(item, "attributes: {" + types + "}").outcome())
        .isEqualTo("done records=2 created=2");

    List<JsonNode> stored =
        user.run("sql", "--json", "select * from category.item order by node_id").json();
    stored.forEach(row -> ((ObjectNode) row).remove("node_id"));
    String folder = Path.of(user.file("unused", "")).getParent().toString();
    assertThat(stored)
        .isEqualTo(
            user.run("preview", folder + "/in.xml", "--mapping", folder + "/m.yaml").json().stream()
                .map(line -> line.get("attributes"))
                .toList());
    assertThat(user.rows("select decimal::text from category.item order by node_id"))
        .containsExactly("[\"{-12345.678900,0,0.00001,100000000}\"]", "[\"{}\"]");
  }

  @Test
  void nodesLieInTheMappingsFolderAndTheRegionMapDescribesTheirTable() throws IOException {
    user.load(
        "<item k='1' n='One'><p>2</p><more>x</more></item>",
        "key: '@k', name: '@n', attributes: {price: {path: p, type: decimal}}");
    assertThat(
            user.rows(
                "select f.parent_id, f.name as folder, n.collection, n.key, n.name, n.extended_data from spillway.node n join spillway.node f on f.id = n.parent_id where n.key = '1'"))
        .containsExactly("[2000,\"shop\",\"item\",\"1\",\"One\",{\"more\":\"x\"}]");
    assertThat(
            user.rows(
                "select catname, setname, attrname, attrtype, regionname, table_name, column_name from spillway.catregionmap"))
        .containsExactly("[\"item\",null,\"price\",-4,\"Attr_1_2\",\"item\",\"price\"]");
  }

  @Test
  void aRepeatedKeyUpdatesItsNodeAndKeepsItsId() throws IOException {
    assertThat(
            user.load(
                    "<item k='a' v='1'/><item k='b' v='1'/><item k='a' v='2'/><item k='a' v='2'/>",
                    KEYED)
                .outcome())
        .isEqualTo("done records=4 created=2 updated=1 unchanged=1");
    List<String> ids =
        user.rows("select id from spillway.node where key in ('a', 'b') order by key");
    assertThat(
            user.load(
                    "<item k='a' v='2'/><item k='b' v='3'/><item k='b' v='4'/><item k='c' v='5'/>",
                    KEYED)
                .outcome())
        .isEqualTo("done records=4 created=1 updated=2 unchanged=1");
    assertThat(user.rows(VALUES))
        .containsExactly("[\"a\",\"2\"]", "[\"b\",\"4\"]", "[\"c\",\"5\"]");
    assertThat(user.rows("select id from spillway.node where key in ('a', 'b') order by key"))
        .isEqualTo(ids);
  }

  @Test
  void theLastInDocumentOrderWinsHoweverTheWorkIsSpread() throws IOException {
    String items =
        IntStream.range(0, 3000)
            .mapToObj(i -> "<item k='%d' v='%d'/>".formatted(i % 3, i))
            .collect(joining());
    assertThat(
            user.load(items, KEYED, "--set", "split.size=500", "--set", "worker.threads=4")
                .outcome())
        .startsWith("done records=3000 created=3 ");
    assertThat(user.rows(VALUES))
        .containsExactly("[\"0\",\"2997\"]", "[\"1\",\"2998\"]", "[\"2\",\"2999\"]");
  }

  @Test
  void withoutAKeyEqualRecordsAreTwoNodesAndTheSameFileAddsNothing() throws IOException {
    assertThat(user.load("<item v='1'/><item v='1'/>", "attributes: {v: '@v'}").outcome())
        .isEqualTo("done records=2 created=2");
    assertThat(user.load("<item v='1'/><item v='1'/>", "attributes: {v: '@v'}").outcome())
        .isEqualTo("done records=2 unchanged=2");
  }

  @Test
  void aCutOffFileFailsWithItsEarlierRecordsStoredAndTheMendedOneReplacesThem() throws IOException {
    User.Result cut =
        user.run(
            "load",
            "--json",
            "--set",
            "split.size=1",
            user.file("feed.xml", "<l>\n<i v='1'/>\n<i v='2'/>\n  <i v='3'><x"));
    assertThat(cut.outcome()).isEqualTo("failed records=2 created=2");
    assertThat(cut.status()).isEqualTo(1);
    assertThat(cut.err()).contains("feed.xml:4:3: the file ends inside this <i>");

    assertThat(
            user.run(
                    "load",
                    "--json",
                    user.file("feed.xml", "<l>\n<i v='1'/>\n<i v='2'/>\n  <i v='3'><x"))
                .outcome())
        .isEqualTo("failed records=2 unchanged=2");
    user.run("load", user.file("feed.xml", "<l>\n<i v='1'/>\n<i v='2'/>\n  <i v='3'/></l>"));
    assertThat(user.rows("select v from category.i order by v"))
        .containsExactly("[1]", "[2]", "[3]");
  }

  @Test
  void aFailedJobTakesNoNodeOfAJobThatEndedWellWithIt() throws IOException {
    user.load("<item v='1'/><item v='x'/>", "attributes: {v: '@v'}");
    assertThat(
            user.load(
                    "<item v='1'/><item v='x'/>",
                    "attributes: {v: {path: '@v', type: integer}}",
                    "--max-rejects",
                    "0")
                .outcome())
        .isEqualTo("failed records=2 unchanged=1 rejected=1");
    user.load("<item v='2'/>", "attributes: {v: '@v'}");
    assertThat(user.rows("select v from category.item order by v"))
        .containsExactly("[\"1\"]", "[\"2\"]", "[\"x\"]");
  }

  @Test
  void loadingAgainInTheRightEncodingAddsOnlyWhatWasRejected() throws IOException {
    String source =
        Files.write(
                Path.of(user.file("in.xml", "")),
                "<l><i v='日本語'/><i v='a'/><i v='b'/></l>".getBytes("Shift_JIS"))
            .toString();
    assertThat(user.run("load", "--json", source).outcome())
        .isEqualTo("done records=3 created=2 rejected=1");
    assertThat(user.run("load", "--json", source, "--encoding", "Shift_JIS").outcome())
        .isEqualTo("done records=3 created=1 unchanged=2");
  }

  @Test
  void recordsOfTwoKindsThatShareANodeBothLeaveTheirValues() throws IOException {
    String items =
        Stream.of("item", "stock")
            .flatMap(
                kind ->
                    IntStream.range(0, 200).mapToObj(i -> "<" + kind + " k='" + i + "' v='1'/>"))
            .collect(joining());
    assertThat(
            user.load(
                    items,
                    KEYED + "}, {path: stock, category: item, key: '@k', attributes: {w: '@v'}",
                    "--set",
                    "split.size=4KB",
                    "--set",
                    "worker.threads=4")
                .outcome())
        .isEqualTo("done records=400 created=200 updated=200");
    assertThat(user.rows("select count(*) from category.item where v = w"))
        .containsExactly("[200]");
  }

  @Test
  void aFieldThatIsEmptyThroughoutOneFileKeepsItsTypeAndAFileNeverBecomesText() throws IOException {
    user.run("load", user.file("a.xml", "<l><i><n>1.5</n><t>a</t></i><i/></l>"));
    user.run("load", user.file("b.xml", "<l><i><n/><t>b</t></i><i/></l>"));
    assertThat(user.rows("select sum(n) from category.i")).containsExactly("[1.5]");
    assertThat(
            user.run(
                    "load",
                    user.file("c.xml", "<l><i><t>" + "x".repeat(2000) + "</t></i><i/></l>"),
                    "--set",
                    "limits.text_size=1KB")
                .err())
        .contains("\"t\" of category i is of type text, and cannot also be of type file");
  }

  @Test
  void anOversizedTextIsLeftToExtendedDataByALenientTransformAndByAFeedsNumbers()
      throws IOException {
    String large = "<item><n>2</n><t>" + "x".repeat(2000) + "</t></item>";
    String both = "<item><n>1</n><t>1,5</t></item>" + large;
    String limit = "--set=limits.text_size=1KB";
    String entry =
        "attributes: {n: n, t: {path: t, transform: [{replace: [',', ';']}], lenient: true}}";
    assertThat(user.load(both, entry, limit).outcome()).isEqualTo("done records=2 created=2");
    String stored =
        "select %s, extended_data #>> '{t,#file,size}' from %s.item join spillway.node on id = node_id order by n";
    assertThat(user.rows(stored.formatted("t", "category")))
        .containsExactly("[\"1;5\",null]", "[null,\"2000\"]");

    String small = "<l><item><n>0</n><t>0,50</t></item><item><n>1</n><t>1,50</t></item></l>";
    user.run("load", user.file("a.xml", small), "--feed", "shop");
    assertThat(
            user.run(
                    "load",
                    user.file("b.xml", "<l>" + large + "</l>"),
                    "--feed",
                    "shop",
                    "--json",
                    limit)
                .outcome())
        .isEqualTo("done records=1 created=1");
    assertThat(user.rows(stored.formatted("numeric_t", "shop")))
        .containsExactly("[0.50,null]", "[1.50,null]", "[null,\"2000\"]");
  }

  @Test
  void aParentMayComeLaterAndOrphansAndCyclesGoToTheFolder() throws IOException {
    String entry = "key: '@k', name: '@k', parent: '@p'";
    User.Result first =
        user.load(
            "<item k='a' p='b'/><item k='b' p=''/><item k='c' p='late'/><item k='x' p='y'/><item k='y' p='x'/><item k='z' p='x'/>",
            entry);
    assertThat(first.err())
        .contains(
            "parent is absent is in the mapping's folder (1 node)",
            "inside itself is in the mapping's folder (2 nodes)");
    assertThat(user.rows(TREE)).containsExactly("[\"b/a shop/b shop/c shop/x shop/y x/z\"]");
    user.load("<item k='late'/><item k='a'/><item k='y'/>", entry);
    assertThat(user.rows(TREE))
        .containsExactly("[\"shop/a shop/b late/c shop/late y/x shop/y x/z\"]");
  }

  @Test
  void nestedRecordsAreChildrenOfTheOuterOneAndNoPartOfItsValues() throws IOException {
    String tree =
        "<item n='a'><v>1</v><in><item n='b'>\n<v>2</v><item n='c'/></item></in>\n<item n='bad'><v>x</v></item></item>";
    User.Result result =
        user.load(tree, "nested: true, name: '@n', attributes: {v: {path: //v, type: integer}}");
    assertThat(result.outcome()).isEqualTo("done records=4 created=3 rejected=1");
    assertThat(result.err()).contains("in.xml:3:15: v: \"x\" is not an integer");
    assertThat(user.rows(TREE)).containsExactly("[\"shop/a a/b b/c\"]");
    assertThat(
            user.rows(
                "select v, line from category.item join spillway.node on id = node_id order by name"))
        .containsExactly("[1,1]", "[2,1]", "[null,2]");
  }

  @Test
  void randomCreatesUpdatesAndDeletesInJobsThatRunAtOnceEndAsIfAppliedInOrder() throws Exception {
    String mapping =
        user.file(
            "m.yaml",
            "records: [{path: item, category: item, "
                + KEYED
                + "}, {path: gone, category: item, key: '@k', action: delete}]");
    Random random = new Random(4);
    Map<String, List<int[]>> changes = new HashMap<>();
    List<Callable<User.Result>> loads = new ArrayList<>();
    for (int job = 0; job < 4; job++) {
      List<int[]> keysAndValues =
          Stream.generate(() -> new int[] {random.nextInt(100, 250), random.nextInt(-2, 6)})
              .limit(400)
              .toList();
      String source =
          user.file(
              job + ".xml",
              keysAndValues.stream()
                  .map(
                      change ->
                          "<%s k='%d' v='%d'/>"
                              .formatted(change[1] < 0 ? "gone" : "item", change[0], change[1]))
                  .collect(joining("", "<l>", "</l>")));
      changes.put(source, keysAndValues);
      loads.add(
          () ->
              user.run("load", source, "--mapping", mapping, "--json", "--set", "split.size=300"));
    }
    ExecutorService atOnce = Executors.newFixedThreadPool(loads.size());
    for (Future<User.Result> load : atOnce.invokeAll(loads)) {
      assertThat(load.get().outcome()).as(load.get().err()).startsWith("done records=400 ");
    }
    atOnce.shutdown();

    Map<Integer, Integer> model = new TreeMap<>();
    for (JsonNode job :
        user.run("sql", "--json", "select source from spillway.job order by job_order").json()) {
      changes
          .get(job.get("source").asText())
          .forEach(
              change -> model.compute(change[0], (key, old) -> change[1] < 0 ? null : change[1]));
    }
    assertThat(user.rows(VALUES))
        .isEqualTo(
            model.entrySet().stream()
                .map(row -> "[\"%d\",\"%d\"]".formatted(row.getKey(), row.getValue()))
                .toList());
    assertThat(user.rows("select count(*) from category.item"))
        .containsExactly("[" + model.size() + "]");
  }

  @Test
  void aPathThatFindsNothingInTheWholeJobEarnsAWarning() throws IOException {
    User.Result result =
        user.load(
            "<item id='1'><price>1</price></item><item id='2'><price>2</price><rare/></item>",
            "attributes: {a: prise, b: id, c: rare}",
            "--set",
            "split.size=1");
    assertThat(result.err())
        .contains(
            "the path prise found nothing in any item\nDid you mean price?", "Did you mean @id?")
        .doesNotContain("rare");
  }

  @Test
  void aRejectIsKeptWithItsPlaceAndItsXml() throws IOException {
    User.Result result = user.load("<item k='a'/>\n<item k='b'>R&D</item>", KEYED);
    assertThat(result.outcome()).isEqualTo("done records=2 created=1 rejected=1");
    assertThat(result.status()).isEqualTo(3);
    assertThat(result.err())
        .contains(
            "in.xml:2:14: \"&\" starts no entity reference\n  2 | <item k='b'>R&D</item>\n    |              ^\nWrite it as &amp;");
    assertThat(user.rows("select line, col, convert_from(xml, 'UTF8') from spillway.reject"))
        .containsExactly("[2,14,\"<item k='b'>R&D</item>\"]");
    assertThat(user.load("<item/><item/>", KEYED, "--max-rejects", "1").outcome())
        .isEqualTo("failed records=2 rejected=2");
  }

  @Test
  void aRowThatPostgresRefusesIsRejectedAlone() throws IOException {
    user.load("", KEYED);
    user.run("sql", "alter table category.item add check (v <> 'bad')");
    String items =
        IntStream.range(0, 50)
            .mapToObj(i -> "<item k='%d' v='%s'/>".formatted(i, i == 31 ? "bad" : "good"))
            .collect(joining());
    assertThat(user.load(items, KEYED).outcome())
        .isEqualTo("done records=50 created=49 rejected=1");
    assertThat(user.rows("select count(*) from spillway.node where collection = 'item'"))
        .containsExactly("[49]");
  }

  @Test
  void aCategoryWidensAndNeverNarrowsUnlessAViewIsInTheWay() throws IOException {
    user.load(
        "<item k='a' v='2024-01-02T03:04:05Z' n='1'/>",
        "key: '@k', attributes: {v: {path: '@v', type: timestamp}, n: {path: '@n', type: integer}}");
    user.load("<item k='b' v='x'/>", "key: '@k', attributes: {v: {path: '@v', many: true}}");
    user.load(
        "<item k='c' v='2024-01-02T03:04:05Z'/>",
        "key: '@k', attributes: {v: {path: '@v', type: timestamp}}");
    assertThat(user.rows(VALUES))
        .containsExactly(
            "[\"a\",[\"2024-01-02T03:04:05Z\"]]",
            "[\"b\",[\"x\"]]",
            "[\"c\",[\"2024-01-02T03:04:05Z\"]]");

    user.run("sql", "create view mine as select n from category.item");
    User.Result blocked =
        user.load(
            "<item k='d' n='1.5'/>", "key: '@k', attributes: {n: {path: '@n', type: decimal}}");
    assertThat(blocked.outcome()).isEqualTo("failed");
    assertThat(blocked.err()).contains("view mine");
  }

  @Test
  void anUpdateReplacesSetsAndADeleteRemovesThem() throws IOException {
    String entry =
        "key: '@k', attributes: {parts: {each: p, attributes: {position: .}}}}, {path: gone, category: item, key: '@k', action: delete";
    user.load(
        "<item k='a'><p>1</p><p>2</p></item><item k='b'><p>3</p></item><item k='c'><p>4</p></item>",
        entry);
    assertThat(
            user.load("<item k='a'><p>2</p></item><gone k='b'/><item k='c'><p>4</p></item>", entry)
                .outcome())
        .isEqualTo("done records=3 updated=1 unchanged=1 deleted=1");
    assertThat(
            user.rows(
                "select key, position, position_ from category.item__parts left join spillway.node on id = node_id order by key"))
        .containsExactly("[\"a\",1,\"2\"]", "[\"c\",1,\"4\"]");
  }

  @Test
  void namesThatMeanSomethingToSqlStayNames() throws IOException {
    List<String> names =
        List.of(
            "select",
            "xmin",
            "node_id",
            "a\"; drop table x; --:b ?%s",
            "ü".repeat(40) + "1",
            "ü".repeat(40) + "2");
    String attributes = names.stream().map(name -> "'" + name + "': '@v'").collect(joining(", "));
    user.load("<item k='a' v='1'/>", "key: '@k', attributes: {" + attributes + "}");
    assertThat(
            user.load("<item k='a' v='2'/>", "key: '@k', attributes: {" + attributes + "}")
                .outcome())
        .isEqualTo("done records=1 updated=1");
    assertThat(
            user.rows(
                "select to_jsonb(i) ->> column_name from spillway.catregionmap, category.item i"))
        .hasSize(names.size())
        .containsOnly("[\"2\"]");
  }

  @Test
  void aRecordLargerThanAKafkaMessageArrivesWhole() throws IOException {
    byte[] noise = new byte[4 << 20];
    new Random(1).nextBytes(noise);
    String text = Base64.getEncoder().encodeToString(noise);
    user.load("<item>" + text + "</item>", "attributes: {v: .}");
    assertThat(user.rows("select v from category.item").equals(List.of("[\"" + text + "\"]")))
        .isTrue();
  }

  @Test
  void inferringIntoAnUnlikeCategoryEarnsAWarning() throws IOException {
    user.run("load", user.file("a.xml", "<l><item a='1' b='2'/><item/></l>"));
    assertThat(
            user.run("load", user.file("b.xml", "<l><item a='1' b='3' c='4'/><item/></l>")).err())
        .isEmpty();
    assertThat(user.run("load", user.file("c.xml", "<l><item x='1' y='2'/><item/></l>")).err())
        .contains("--category");
  }

  @Test
  void sqlPrintsATableOrCsvInWhichTextStaysText() {
    String query =
        "select -1 as n, '=1+1' as formula, 'a,\"b' as quoted, '' as empty, null as nothing";
    assertThat(user.run("sql", "--csv", query).out())
        .isEqualTo("n,formula,quoted,empty,nothing\n-1,'=1+1,\"a,\"\"b\",\"\",\n");
    assertThat(user.run("sql", "select '{\"a\":1}'::jsonb ? 'a' as has, E'x\\ny' as t").out())
        .isEqualTo("has  | t\n-----+-----\ntrue | x\\ny\n(1 row)\n");
    assertThat(user.run("sql", "vacuum spillway.node").status()).isZero();
    assertThat(user.run("sql", "selec").err()).startsWith("PostgreSQL says: syntax error");
  }

  @Test
  void aLargeLoadLeavesStatisticsOfItsTables() throws IOException {
    String items =
        IntStream.range(0, 10_000)
            .mapToObj(i -> "<i v='" + i % 7 + "'><s n='1'/></i>")
            .collect(joining());
    String mapping =
        "records: [{path: i, category: i, attributes: {'V?': '@v', s: {each: s, attributes: {n: '@n'}}}}]";

    user.run(
        "load",
        user.file("in.xml", "<l>" + items + "</l>"),
        "--mapping",
        user.file("m.yaml", mapping));

    assertThat(
            user.rows(
                "select tablename, attname, n_distinct::int from pg_stats where attname in ('V?', 'n', 'collection') order by 1"))
        .containsExactly("[\"i\",\"V?\",7]", "[\"i__s\",\"n\",1]", "[\"node\",\"collection\",1]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <!-- no more -->                                          | ` x `
      <!ATTLIST p a NMTOKENS #IMPLIED>                          | x
      <!ENTITY % d '<!ATT&#76;IST p a NMTOKENS #IMPLIED>'> %d; | x
      """)
  void aDtdHoldsForTheRecordsThatUseNoEntityAsForThoseThatDo(String declarations, String attribute)
      throws IOException {
    String mapping =
        user.file(
            "m.yaml",
            "{name: m, records: [{path: /l/p, category: p, attributes: {a: '@a', t: .}}]}");
    String file =
        user.file(
            "l.xml",
            "<!DOCTYPE l [<!ENTITY e 'x'>"
                + declarations
                + "]><l><p a=' x '>&lt;x</p><p a=' &e; '>&lt;&e;</p><p a=' x '>&#60;x</p></l>");

    assertThat(user.ok("preview", file, "--mapping", mapping, "--json").json())
        .map(row -> row.at("/attributes/a").asText() + "|" + row.at("/attributes/t").asText())
        .containsExactlyElementsOf(Collections.nCopies(3, attribute + "|<x"));
  }
}
