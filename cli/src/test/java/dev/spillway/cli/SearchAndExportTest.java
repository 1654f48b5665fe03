package dev.spillway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.value.OScript;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Finding values, and getting them out again. */
class SearchAndExportTest {
  private static final String EVERY_TYPE =
      """
      key: '@k', name: '@n', attributes: {
        t: {path: t, trim: false, index: true}, i: {path: i, type: integer, index: true}, d: {path: d, type: decimal}, r: {path: r, type: real}, b: {path: b, type: boolean},
        day: {path: day, type: date}, at: {path: at, type: timestamp}, j: {path: j, type: json}, x: {path: x, type: xml}, f: {path: f, type: file, encoding: base64},
        tags: {path: tag, many: true, index: true}, times: {path: time, type: timestamp, many: true}, js: {path: js, type: json, many: true}, name: nm,
        parts: {each: part, attributes: {size: '@s', ns: {path: n, type: integer, many: true}}}}
      """;
  private static final String ITEMS =
      """
      <item k='a' n='Tab&#9;"Ärger"'><t> =Crème 100%&#13;
      &lt;brûlée&gt; </t><i>-9223372036854775808</i><d>-12.500</d><r>1e-300</r><b>yes</b><day>2024-02-29</day><at>2024-02-29T13:45:00.000001+01:00</at>
      <j>{"a":[1.10,null,"deep"]}</j><x a="1">see <b xmlns="urn:b">this</b></x><f>AAEC/w==</f><tag>Red</tag><tag/><tag>dark blue</tag><time>0001-01-01T00:00:00Z</time><js>null</js><js>"s"</js>
      <part s='XL'><n>41</n><n>42</n></part><part/><rest u='1'>left <i>over</i></rest></item>
      <item k='b'><t/><r>-INF</r><nm>@cmd</nm></item><item k='c'><r>NaN</r><t>100 x</t></item>
      """;

  private final User user;
  private final Path folder;

  SearchAndExportTest(@TempDir Path folder) throws IOException {
    this.user = User.withServices(folder);
    this.folder = folder;
    assertThat(user.load(ITEMS, EVERY_TYPE).outcome()).isEqualTo("done records=3 created=3");
  }

  private List<String> hits(String... arguments) {
    return user
        .ok(
            Stream.concat(Stream.of("search", "item", "--json"), Stream.of(arguments))
                .toArray(String[]::new))
        .json()
        .stream()
        .map(hit -> hit.get("key").asText() + " " + hit.get("attribute").asText())
        .toList();
  }

  @Test
  void aPatternFindsEveryKindOfValueAndStaysAValue() {
    Map.of(
            "%CRÈME%",
            "a t",
            "%100\\%%",
            "a t",
            "-922%",
            "a i",
            "-12.500",
            "a d",
            "2024-02-__",
            "a day",
            "%T12:45%",
            "a at",
            "DARK%",
            "a tags",
            "xl",
            "a parts/size",
            "42",
            "a parts/ns",
            "deep",
            "a j")
        .forEach(
            (pattern, hit) -> assertThat(hits("--", pattern)).as(pattern).containsExactly(hit));
    assertThat(hits("red%blue")).isEmpty();
    assertThat(hits("' or 1=1; --")).isEmpty();
    assertThat(hits("%100%", "--attribute", "t", "--limit", "1", "--page", "2"))
        .containsExactly("c t");
    assertThat(hits("%", "--attribute", "parts")).containsExactly("a parts/size");
    assertThat(hits("word", "--attribute", "i")).isEmpty();
    assertThat(hits("left over")).isEmpty();
    assertThat(hits("left over", "--extended-data")).containsExactly("a extended_data/rest");
    assertThat(hits("%ärger%", "--names")).containsExactly("a name");
    assertThat(user.run("search", "item", "x", "--attribute", "tagz").err())
        .contains("Did you mean \"tags\"");
    assertThat(user.run("search", "itme", "x").err()).contains("Did you mean \"item\"");
    assertThat(user.run("search", "item", "x\\").status()).isEqualTo(2);
  }

  @Test
  void anIndexFitsItsTypeAndOutlivesAWidening() throws IOException {
    String indexes =
        "select replace(substring(indexdef from 'USING (.*)'), 'spillway.', '') from pg_indexes where indexname like 'Attr%' order by indexname";
    assertThat(user.rows(indexes))
        .containsExactly(
            "[\"gin (joined(tags) gin_trgm_ops)\"]",
            "[\"gin (t gin_trgm_ops)\"]",
            "[\"btree (i)\"]");

    assertThat(
            user.load("<item k='d'><i>word</i></item>", "key: '@k', attributes: {i: i}").status())
        .isZero();
    user.ok("index", "item", "t", "tags", "--drop");
    user.ok("index", "item", "size");

    assertThat(user.rows(indexes))
        .containsExactly("[\"gin (size gin_trgm_ops)\"]", "[\"gin (i gin_trgm_ops)\"]");
    assertThat(user.rows("select valstr from spillway.llattrdata where attrid = 3 order by id"))
        .containsExactly("[\"-9223372036854775808\"]", "[\"word\"]");
    assertThat(user.ok("categories", "--json").json().get(1).toString())
        .contains("\"regionname\":\"Attr_1_3\"", "\"indexed\":true");
  }

  @Test
  void theUsualJoinGivesARowForEachValue() {
    assertThat(
            user.rows(
                """
        select attrname, entrynum, coalesce(valstr, valint::text, valreal::text, valdate::date::text)
        from spillway.dtree join spillway.llattrdata a on a.id = dataid and vernum = versionnum
        join spillway.catregionmap m on m.catid = defid and m.attrid = a.attrid
        where name like 'Tab%' and attrname in ('d', 'b', 'day', 'tags', 'size') order by a.attrid, entrynum
        """))
        .containsExactly(
            "[\"d\",1,\"-12.5\"]",
            "[\"b\",1,\"1\"]",
            "[\"day\",1,\"2024-02-29\"]",
            "[\"tags\",1,\"Red\"]",
            "[\"tags\",2,\"\"]",
            "[\"tags\",3,\"dark blue\"]",
            "[\"size\",1,\"XL\"]");
  }

  @Test
  void anExportLoadsWithTheSameValuesOfEveryType() throws IOException {
    String mapping = folder.resolve("back.yaml").toString();
    String xml =
        user.file(
            "out.xml", user.ok("export", "item", "--format", "xml", "--mapping-to", mapping).out());
    User other = User.withServices(Files.createDirectory(folder.resolve("other")));

    other.ok("load", xml, "--mapping", mapping);

    for (String query :
        List.of(
            "select key, n.name, extended_data, (to_jsonb(i.*) - 'node_id')::text from category.item i join spillway.node n on id = node_id order by 1",
            "select position, size, ns from category.item__parts order by 1",
            "select attrname, type, many from spillway.catregionmap order by attrid")) {
      assertThat(other.rows(query)).isNotEmpty().isEqualTo(user.rows(query));
    }
    assertThat(user.run("load", xml, "--mapping", mapping, "--json").outcome())
        .isEqualTo("done records=3 unchanged=3");
  }

  @Test
  void csvDisarmsTextAndLeavesNumbersAlone() {
    assertThat(user.ok("export", "item").out())
        .startsWith("id,key,node_name,t,i,d,")
        .contains("\"' =Crème", ",-9223372036854775808,-12.500,", ",\"\",,,-Infinity,", ",'@cmd,");
    assertThat(user.ok("export", "item", "--raw").out()).contains("\" =Crème", ",@cmd,");
    assertThat(user.ok("export", "item", "--format", "jsonl").out())
        .contains(
            "\"d\":-12.500",
            "\"at\":\"2024-02-29T12:45:00.000001Z\"",
            "\"parts\":[{\"size\":\"XL\",\"ns\":[41,42]},{\"size\":null,\"ns\":[]}]");
    assertThat(user.ok("export", "item", "--format", "oscript").out().lines())
        .map(OScript::stringToValue)
        .hasSize(3);
  }
}
