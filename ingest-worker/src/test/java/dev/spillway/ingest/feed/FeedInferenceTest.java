package dev.spillway.ingest.feed;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Findings;
import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.common.row.RowRecords;
import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.census.Census;
import dev.spillway.ingest.mapping.ParsedMappings;
import dev.spillway.ingest.split.Reading;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The tables that feeds get, and the rows that their mappings then give. */
class FeedInferenceTest {
  private static final String SHEET =
      "<Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet' xmlns:ss='urn:schemas-microsoft-com:office:spreadsheet'>%s</Workbook>";

  @TempDir Path folder;
  private Bytes memory = Bytes.EMPTY;
  private Findings findings = Findings.NONE;
  private Loads rows;

  /**
   * Lets the feed grow, and returns its tables. The same source must then change nothing, and load
   * alike in any splits.
   */
  private String grow(String xml, String... key) throws IOException {
    Reading reading = Loads.reading(folder, xml.getBytes(UTF_8), XmlLimits.DEFAULT);
    Census census = Census.of(reading, List.of(), 2, bytes -> {});
    FeedInference.Wishes wishes =
        new FeedInference.Wishes(List.of(key), List.of(), Set.of(), null, false);
    FeedInference.Grown grown =
        new FeedInference("f", memory).grow(census, wishes, new ParsedMappings());
    memory = grown.memory();
    findings = grown.findings();
    assertThat(new FeedInference("f", memory).grow(census, wishes, new ParsedMappings()).change())
        .isEqualTo(Bytes.EMPTY);
    rows = new Loads(reading, grown.mapping(), Long.MAX_VALUE);
    assertThat(rows.rejects).isEmpty();
    assertThat(rows.findings.failure()).isNull();
    assertThat(
            values(new Loads(reading, grown.mapping(), Math.max(1, xml.length() / 40))).stream()
                .sorted()
                .toList())
        .isEqualTo(values(rows).stream().sorted().toList());
    return grown.mapping().kinds().stream()
        .map(kind -> kind.category().substring(2) + described(kind.attributes()))
        .collect(joining(" "));
  }

  private static List<String> values(Loads loads) {
    return loads.loaded.stream()
        .map(
            loaded ->
                loaded
                    .row()
                    .values()
                    .subList(RowRecords.PARENT - 1, loaded.row().values().size())
                    .toString())
        .toList();
  }

  private static String described(List<Attribute> attributes) {
    return attributes.stream()
        .filter(attribute -> !attribute.name().equals("source"))
        .map(
            attribute ->
                attribute.name()
                    + (attribute.type() == AttributeType.SET
                        ? described(attribute.members())
                        : attribute.type() == AttributeType.TEXT
                            ? ""
                            : ":" + attribute.type().label())
                    + (attribute.many() ? "[]" : ""))
        .collect(joining(" ", "(", ")"));
  }

  private static String times(int count, String xml) {
    return IntStream.range(0, count)
        .mapToObj(i -> xml.replace("#", Integer.toString(i)))
        .collect(joining());
  }

  private static String row(String... cells) {
    return Stream.of(cells)
        .map(
            cell ->
                cell.replaceFirst(
                    "^(?:(\\d)>)?(.*)",
                    "<Cell ss:Index='0$1'><Data ss:Type='"
                        + (cell.matches("(\\d>)?\\d+") ? "Number" : "String")
                        + "'>$2</Data></Cell>"))
        .collect(joining("", "<Row>", "</Row>"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      1 | -20 | v:integer
      .5 | 1E-3 | v:decimal
      1 | 1.50E1 | v:decimal
      0501 | 1 | v
      +4912 | 1 | v
      12E345 | 1 | v
      1,234 | 5 | v
      37,77 | 5 | v numeric_v:decimal
      03/04/2024 | 05/06/2024 | v
      TRUE | false | v:boolean
      2024-02-29 | 2024-03-01Z | v:date
      2023-02-29 | 2024-03-01 | v
      2024-02-29T10:00:00 | 2024-02-29 10:00 | v:local_timestamp
      2024-02-29T10:00:00+01:00 | Thu, 29 Feb 2024 10:00:00 GMT | v:timestamp
      20240229T100000Z | 20240229100000 -0600 | v:timestamp
      20240229100000+0500 | 20240229100001+0500 | v
      2024-02-29T10:00:00Z | 2024-02-29T10:00:00 | v
      29 Feb 2024 10:00 IST | 29 Feb 2024 11:00 IST | v
      """)
  void aTypeKeepsTheMeaningOfEveryValue(String first, String second, String columns)
      throws IOException {
    assertThat(grow("<l><p><v>%s</v></p><p><v>%s</v></p><p><v/></p></l>".formatted(first, second)))
        .isEqualTo("document() p(" + columns + ")");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <f name='a'>1</f><f name='b c'>x</f> | a:integer b_c
      <string key='a' value='1'/><date key='b' value='2024-01-01'/> | a:integer b:date
      <Prop><PropName>a</PropName><PropValue>1</PropValue></Prop><Prop><PropName>b</PropName><PropValue>2</PropValue></Prop> | a:integer b:integer
      <tag k='k#' v='1'/><tag k='j#' v='2'/> | tag(k v:integer)
      <author name='Lee'>x</author> | author author_name
      <title>a <b>bold</b> word</title> | title title_xml:xml
      <Order_x0020_ID>1</Order_x0020_ID><position>2</position> | order_id:integer p_position:integer
      <buyer><name>a</name><adr><city>b</city></adr></buyer><seller><adr><city>c</city><zip>d</zip></adr></seller> | buyer_name buyer_adr_city seller_adr_city zip
      <d t='1'><d t='2'><d t='3'/></d></d><d t='4'/> | d(parent_position:integer t:integer)
      <id#000>x</id#000> | item(name value)
      <t>a</t><m:t xmlns:m='urn:m'>b</m:t> | t m_t
      """)
  void theFieldsOfARecordGetTheColumnsThatAPersonWouldGiveThem(String fields, String columns)
      throws IOException {
    assertThat(grow("<l>" + times(30, "<p>" + fields + "</p>") + "</l>"))
        .isEqualTo("document() p(" + columns + ")");
    assertThat(rows.loaded)
        .allMatch(loaded -> loaded.row().get(RowRecords.EXTENDED_DATA).equals("{}"));
  }

  @Test
  void aSheetsCellsAreNamedByItsHeadingWhereverTheyStandInEachFile() throws IOException {
    String sheet = SHEET.formatted("<Worksheet ss:Name='S'><Table>%s</Table></Worksheet>");

    assertThat(
            grow(
                sheet.formatted(
                    row("Sales", "May")
                        + "<Row/>"
                        + row("Item", "Note", "Count")
                        + row("a", "3>5")
                        + row("b", "n", "6"))))
        .isEqualTo("document(worksheet_name) row(item count:integer note)");
    assertThat(values(rows).get(0)).endsWith("a, 5, ?]");
    assertThat(values(rows).get(2)).contains("Sales", "May");

    grow(sheet.formatted(row("Count", "Item") + row("7", "c")));
    assertThat(values(rows).get(0)).endsWith("c, 7, ?]");
  }

  @Test
  void sheetsAndDumpedTablesWithColumnsOfTheirOwnGetATableEach() throws IOException {
    assertThat(
            grow(
                SHEET.formatted(
                    times(
                        2,
                        "<Worksheet ss:Name='S#'><Table>"
                            + row("A#", "B")
                            + row("1", "x")
                            + "</Table></Worksheet>"))))
        .isEqualTo("document() s0(a0:integer b) s1(a1:integer b)");
    memory = Bytes.EMPTY;
    assertThat(
            grow(
                "<dump><table name='t'><row><field name='a'>1</field><field name='b'>x</field></row></table></dump>"))
        .isEqualTo("document() t(a:integer b)");
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 4000})
  void aPlistsKeysAreFieldsUnlessTheyAreIds(int tracks) throws IOException {
    String xml =
        "<plist><dict><key>Major</key><integer>1</integer><key>Tracks</key><dict>%s</dict></dict></plist>"
            .formatted(
                times(
                    tracks,
                    "<key>#</key>\n<dict><key>Name</key><string>"
                        + "n".repeat(300)
                        + "</string><key>Loved</key><true/></dict>"));

    assertThat(grow(xml))
        .isEqualTo("document(major:integer) tracks(key:integer name loved:boolean)");
    assertThat(values(rows).get(2)).startsWith("[3 0:1, ?, {}, 2, nnn").endsWith("true]");
  }

  @Test
  void manyNamesOfOneShapeShareATable() throws IOException {
    String facts =
        IntStream.range(0, 15)
            .mapToObj(i -> "<Fact%1$s unitRef='u'>1</Fact%1$s>".formatted((char) ('a' + i)))
            .collect(joining());

    assertThat(grow("<report><unit id='u'/>" + facts + "</report>"))
        .isEqualTo("document(unit_id) report_item(name value:integer unit_ref)");
    assertThat(grow("<report><Other unitRef='u'>x</Other><note>n</note></report>"))
        .isEqualTo("document(unit_id note) report_item(name value unit_ref)");
    assertThat(values(rows).get(0)).endsWith("Other, x, u]");
  }

  @Test
  void anInlineSchemaDecidesTypesAndWhatRepeats() throws IOException {
    String schema =
        "<s:schema><s:element name='l'><s:complexType><s:sequence><s:element name='p' maxOccurs='9'><s:complexType><s:sequence><s:element name='zip' type='s:string'/><s:element name='on' type='s:boolean' maxOccurs='2'/></s:sequence></s:complexType></s:element></s:sequence></s:complexType></s:element></s:schema>";

    assertThat(
            grow(
                "<l xmlns:s='http://www.w3.org/2001/XMLSchema'>"
                    + schema
                    + "<p><zip>1</zip><on>1</on></p></l>"))
        .isEqualTo("document() p(zip on:boolean[])");
  }

  @Test
  void theLevelOfTheRecordsFollowsTheKeyAndTheirSize() throws IOException {
    String groups = "<l>" + times(2, "<g id='#'><e ref='a#'/><e ref='b#'/></g>") + "</l>";

    assertThat(grow(groups)).isEqualTo("document() g(id:integer e(ref))");
    assertThat(findings.counts(Findings.KEY)).containsOnlyKeys("@id");
    assertThat(
            grow(
                "<l><g id='1'><e ref='a'/></g><g id='2'>"
                    + "<e ref='b'/>".repeat(210_000)
                    + "</g></l>"))
        .isEqualTo("document() g(id:integer) e(ref)");
    memory = Bytes.EMPTY;
    assertThat(grow(groups, "@ref")).isEqualTo("document() g(id:integer) e(ref)");
    memory = Bytes.EMPTY;
    assertThat(
            grow(
                "<invoice><no>1</no><line><no>1</no></line><line><no>2</no></line><paid>y</paid></invoice>",
                "paid"))
        .isEqualTo("document() invoice(no:integer paid line(no:integer))");
  }

  @Test
  void aPrefixTellsNamesakesApart() throws IOException {
    assertThat(
            grow(
                "<l xmlns:a='urn:a' xmlns:b='urn:b'>"
                    + times(
                        2,
                        "<p><a:link>x</a:link><link>y</link><a:body>x</a:body><b:body>y</b:body><tag n='x'/><tag n='x'/><b:tag n='y'/><b:tag n='y'/></p>")
                    + "</l>"))
        .isEqualTo("document() p(a_link link a_body b_body tag(n) b_tag(n))");
  }

  @Test
  void elementsThatAreNamedForTheirTypesArePairsThoughEachComesOnce() throws IOException {
    assertThat(
            grow(
                "<l>"
                    + times(
                        3, "<doc><str name='title'>t#</str><float name='price'>#.5</float></doc>")
                    + "</l>"))
        .isEqualTo("document() doc(title price:decimal)");
  }

  @Test
  void aNameKeepsItsMeaningAndAPrefixPlaysNoPart() throws IOException {
    grow("<l xmlns:a='urn:a'><p><x><a:city>1</a:city></x></p><p/></l>");

    assertThat(
            grow(
                "<l><p><city>2</city><x><city xmlns='urn:a'>3</city></x><y><city>4</city></y></p></l>"))
        .isEqualTo("document() p(city:integer city_2:integer y_city:integer)");
    assertThat(values(rows).get(0)).endsWith("3, 2, 4]");
  }
}
