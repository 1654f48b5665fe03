package dev.spillway.ingest.convert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.message.Findings;
import dev.spillway.common.value.Undefined;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.ingest.mapping.ReadyMappings;
import dev.spillway.xml.option.Repair;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What feeds need beyond plain paths: values around the records, envelopes, repairs and dates. */
class RealFeedsTest {
  @TempDir Path folder;

  private Loads load(String xml, String yaml, Repair... repairs) throws IOException {
    return new Loads(
        Loads.reading(folder, xml.getBytes(UTF_8), XmlLimits.DEFAULT, repairs),
        MappingReader.parse("m.yaml", yaml),
        1);
  }

  private Loads ready(String name, String xml) throws IOException {
    return load(xml, ReadyMappings.text(name).orElseThrow().yaml());
  }

  private static String item(String attributes) {
    return "records: [{path: item, category: item, attributes: {" + attributes + "}}]";
  }

  @Test
  void whereFallsThroughToAnotherPathAndWhatNoEntryTakesIsCounted() throws IOException {
    Loads loads =
        load(
            "<l><a><item n='1'/><item n='2'/></a><item n='2'/><item n='3'/></l>",
            """
        records:
          - {path: item, category: one, where: "@n = 1", attributes: {n: "@n"}}
          - {path: /l/a/*, category: two, attributes: {n: "@n"}}
        """);

    assertThat(loads.findings.counts(Findings.CATEGORY)).isEqualTo(Map.of("one", 1L, "two", 1L));
    assertThat(loads.findings.warnings())
        .containsExactly("2 elements at item met no entry's \"where\", and were passed over");
  }

  @Test
  void aPlainNameOutranksOneWithAPrefixAndAGroupCanBePickedOutByItsAttribute() throws IOException {
    Loads loads =
        load(
            "<l xmlns:m='urn:m'><m:t>media</m:t><t>plain</t><g n='meta'><v>1</v></g><g n='data'><item/></g><g n='end'><v>2</v></g></l>",
            item(
                "t: /l/t, own: /l/g/@n, before: \"/l/g[@n='meta']/v\", after: \"../../g[@n='end']/v\", none: /l/g/v"));

    assertThat(loads.loaded.get(0).row().values())
        .endsWith("plain", "data", "1", "2", Undefined.VALUE);
  }

  @Test
  void theMemberOfASetClimbsToItsRecordAndBeyond() throws IOException {
    Loads loads =
        load(
            "<l><item no='1'><p/></item><day>Mon</day></l>",
            item("parts: {each: p, attributes: {no: ../@no, day: ../../day}}"));

    assertThat(loads.column("parts")).hasToString("[[(no=1, day=Mon)]]");
  }

  @Test
  void aRecordWhoseTrailerIsCutOffIsNotLoadedWithNull() throws IOException {
    Loads loads = load("<l><g><item/><sum>1</sum></g>\n<g><item/><item/><su", item("sum: ../sum"));

    assertThat(loads.column("sum")).containsExactly("1");
    assertThat(loads.findings.failure())
        .contains("from line 2 on may need a value from beyond here");
  }

  @Test
  void whatComesAfterTheRecordsIsBoundedAsWhatComesBefore() throws IOException {
    assertThat(
            load(
                    "<l><item/>" + "<n>0123456789</n>".repeat(10_000) + "</l>",
                    item("n: {path: ../n, many: true}"))
                .findings
                .failure())
        .contains("more than 256");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "../@a",
        "/list/@a",
        "a/../../b",
        "a[../../b]",
        "preceding-sibling::item",
        "a/ancestor::list/@n",
        "ancestor::*/@a",
        "root()/list",
        "for $a in a return $a/../..",
        "count(following::x)"
      })
  void anXPathThatLeavesTheRecordIsRefused(String xpath) {
    assertThatThrownBy(() -> Loads.items("attributes: {v: {xpath: '" + xpath + "'}}"))
        .hasMessageContaining("m.yaml:1:")
        .hasMessageContaining("looks outside the record");
    assertThatThrownBy(() -> Loads.items("where: '" + xpath + "'"))
        .hasMessageContaining("looks outside the record");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a/../b",
        "/item/b",
        "//b",
        "//a/../b",
        "(//b)[1]",
        "//b[1]",
        "a/following-sibling::b",
        "b[../a]",
        "@k/../b",
        "for $a in a return $a/../b",
        "a/ancestor::item/b",
        ".//c/ancestor::a/../b",
        "let $r := . return $r/b"
      })
  void oneThatStaysInsideWorks(String xpath) throws IOException {
    assertThat(
            Loads.ofItems(
                    folder,
                    "<item k='1'><a><c/></a><b>found</b></item>",
                    "attributes: {v: {xpath: '" + xpath + "'}}")
                .column("v"))
        .containsExactly("found");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "attributes: {v: ..} | an element around the record",
        "attributes: {v: a/../../b} | at its start",
        "attributes: {v: ../item/@k} | into the record itself",
        "nested: true, attributes: {v: ../@k} | nested record",
        "attributes: {s: {each: //a, attributes: {v: ../../@k}}} | depth that is not known",
        "attributes: {s: {each: a, attributes: {v: {xpath: ../@k}}}} | outside the set's row",
        "attributes: {v: {path: a, type: local_timestamp, zone: UTC}} | does nothing",
        "key: {path: a, transform: [uper]} | Did you mean"
      })
  void aMistakeGetsItsLineAndAWayOut(String entry, String said) {
    assertThatThrownBy(() -> Loads.items(entry))
        .hasMessageStartingWith("m.yaml:1:")
        .hasMessageContaining(said);
  }

  @Test
  void aPayloadIsReadWhetherEscapedOrCdataAndEachFaultSaysWhoseItIs() throws IOException {
    String yaml = "unwrap: //answer\n" + item("v: .");

    assertThat(
            load(
                    "\n<?xml version='1.0'?><e><x>no</x><answer>&lt;l>&lt;item>é&amp;lt;&lt;/item>&lt;/l></answer><answer> <![CDATA[<?xml version='1.0' encoding='ISO-8859-1'?><l><item>🙂</item></l>]]></answer></e>",
                    yaml)
                .column("v"))
        .containsExactly("é<", "🙂");
    assertThat(load("<e/>", yaml).findings.failure()).contains("no element matches //answer");
    assertThat(load("<e><answer><l/></answer></e>", yaml).findings.failure())
        .contains("holds the element <l>");
    Loads cut = load("<e><answer>&lt;l>&lt;item>a&lt;/item>\n& </answer></e>", yaml);

    assertThat(cut.findings.failure()).contains("in the envelope:2:1");
    assertThat(
            load("<e><x>&</x><answer>&lt;l>&lt;item/>&lt;/l></answer></e>", yaml, Repair.AMPERSANDS)
                .findings
                .warnings())
        .containsExactly("1 repair of ampersands");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "SURROGATES | <l><item>&#xD83D;&#56898;</item></l> | 🙂",
        "PREFIXES | <l><item><a xmlns:m='urn:m'/><m:b m:c='1'>🙂</m:b></item></l> | 🙂",
        "PREFIXES | <m:l><item>🙂</item></m:l> | 🙂",
        "DOCTYPE | <!DOCTYPE l SYSTEM \"l.dtd><l><item>🙂</item></l> | 🙂",
        "DOCTYPE | <!DOCTYPE l [<!ENTITY b '<b>x</b>'> <!ELEMENT l ANY><l><item>🙂</item></l> | 🙂",
        "DOCTYPE | <!DOCTYPE l [<!ENTITY b 'x>]><l><item k='1'>🙂</item></l> | 🙂",
        "DOCTYPE | <!doctype l><l><item>🙂</item></l> | 🙂",
        "DOCTYPE | <!DOCTYPE l [<!ATTLIST item a CDATA '&e;'><!ENTITY e 'x'>]><l><item>🙂</item></l> | 🙂"
      })
  void eachFaultNamesTheRepairThatMendsAndCountsIt(Repair repair, String xml, String text)
      throws IOException {
    Loads strict = load(xml, item("v: ."));
    Loads mended = load(xml, item("v: ."), repair);

    assertThat(
            strict.rejects.isEmpty() ? strict.findings.failure() : strict.rejects.get(0).message())
        .contains("--repair " + repair.label());
    assertThat(mended.column("v")).containsExactly(text);
    assertThat(mended.findings.warnings()).containsExactly("1 repair of " + repair.label());
  }

  @Test
  void aSoundDoctypeIsNotPassedOver() throws IOException {
    Loads loads =
        load(
            "<!DOCTYPE l [<!ENTITY b '<b>x</b>'> <!-- <c> --> <!ATTLIST item a CDATA 'd'>]><!-- --><l><item>&b;</item></l>",
            item("v: ., a: '@a'"),
            Repair.DOCTYPE);

    assertThat(loads.loaded.get(0).row().values()).endsWith("x", "d");
    assertThat(loads.findings.warnings()).isEmpty();
  }

  @Test
  void aLocalTimestampHasNoZoneAndTakesNone() throws IOException {
    Loads loads =
        load(
            "<l><item a='2024-03-31T02:30' b='31.12.68 23:59'/><item b='01.01.69 00:00'/><item a='2024-03-31T02:30Z'/></l>",
            "zone: Europe/Berlin\n"
                + item(
                    "a: {path: '@a', type: local_timestamp}, b: {path: '@b', type: local_timestamp, format: 'dd.MM.yy HH:mm'}"));

    assertThat(loads.column("a")).hasToString("[2024-03-31T02:30, ?]");
    assertThat(loads.column("b")).hasToString("[2068-12-31T23:59, 1969-01-01T00:00]");
    assertThat(loads.rejects.get(0).message()).contains("has a zone");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Mon, 06 May 2024 10:00:00 +0000",
        "Tue, 6 May 2024 12:00 +02:00",
        "Monday, 6 May 24 10:00:00 UT",
        "06 May 2024 06:00:00 EDT",
        "mon 06 may 2024 10:00:00 z",
        "May 6, 2024 10:00 AM",
        "Mon, 06 May 2024 11:00:00 GMT+1",
        "Mon, 06 May 2024 15:30:00 +530",
        "Mon, 06 May 2024 03:00:00 -0700 (PDT)",
        "2024-05-06T10:00:00Z",
        "2024-05-06 10:00:00"
      })
  void anRssDateIsReadAsFeedsWriteIt(String date) throws IOException {
    assertThat(
            ready(
                    "rss",
                    "<rss><channel><item><guid>1</guid><pubDate>"
                        + date
                        + "</pubDate></item></channel></rss>")
                .column("published"))
        .containsExactly(Instant.parse("2024-05-06T10:00:00Z"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "yesterday",
        "31 Feb 2024 10:00 GMT",
        "06 May 2024 10:00 IST",
        "03/04/2024",
        "06 Mai 2024"
      })
  void oneThatCannotBeReadCostsTheDateAndNotTheItem(String date) throws IOException {
    Loads loads =
        ready(
            "rss",
            "<rss><channel><item><link>to</link><pubDate>"
                + date
                + "</pubDate></item><title>late</title></channel></rss>");

    assertThat(loads.loaded.get(0).row().values())
        .contains("to", "late", "{\"pubDate\":\"" + date + "\"}");
    assertThat(loads.column("published")).containsExactly(Undefined.VALUE);
    assertThat(loads.findings.warnings())
        .singleElement()
        .asString()
        .contains("1 value of published");
  }

  @Test
  void pubMedHasBooksVersionsAndDatesInWordsAndCanStillBeSplit() throws IOException {
    String article =
        "<PubmedArticle><MedlineCitation><PMID Version='%d'>7</PMID><Article><Journal><JournalIssue><PubDate>%s</PubDate></JournalIssue></Journal></Article></MedlineCitation></PubmedArticle>";
    Loads loads =
        ready(
            "pubmed",
            "<PubmedArticleSet>"
                + article.formatted(1, "<Year>2001</Year>")
                + article.formatted(2, "<MedlineDate>Winter 1998-1999</MedlineDate>")
                + "<PubmedBookArticle><BookDocument><PMID>8</PMID><Book><BookTitle>B</BookTitle><PubDate><Year>2010</Year></PubDate></Book></BookDocument></PubmedBookArticle>"
                + "<DeleteCitation><PMID Version='1'>9</PMID><PMID Version='3'>9</PMID></DeleteCitation></PubmedArticleSet>");

    assertThat(loads.column("#key")).containsExactly("7", "7.2", "8", "9", "9.3");
    assertThat(loads.loaded.subList(0, 3))
        .map(record -> record.row().get("year"))
        .containsExactly(2001L, 1998L, 2010L);
    assertThat(loads.splits).isEqualTo(5);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "%s",
        "<collection>%s</collection>",
        "<OAI-PMH xmlns='urn:oai'><record><header/><metadata>%s</metadata></record></OAI-PMH>"
      })
  void marcIsFoundWithoutItsNamespace(String around) throws IOException {
    assertThat(
            ready(
                    "marcxml",
                    around.formatted(
                        "<record xmlns=''><controlfield tag='001'>m</controlfield></record>"))
                .column("#key"))
        .containsExactly("m");
  }

  @Test
  void anAtomEntryHasItsFeedsTitleAndKeepsItsMarkup() throws IOException {
    Loads loads =
        ready(
            "atom",
            "<feed xmlns='http://www.w3.org/2005/Atom'><title>F</title><entry><id>e</id><updated>2024-05-06T12:00:00+02:00</updated><link href='h'/><content type='xhtml'><div xmlns='urn:x'>a <b>b</b></div></content></entry></feed>");

    assertThat(loads.loaded.get(0).row())
        .asString()
        .contains(
            "#key=e",
            "feed=F",
            "updated=2024-05-06T10:00:00Z",
            "content=a b",
            "(href=h, rel=alternate",
            "a <b>b</b>");
  }
}
