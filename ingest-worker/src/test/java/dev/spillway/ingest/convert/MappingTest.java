package dev.spillway.ingest.convert;

import static dev.spillway.ingest.Loads.items;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.failure.Failure;
import dev.spillway.common.value.Undefined;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MappingTest {
  @TempDir Path folder;

  private Loads load(String content, String entry) throws IOException {
    return Loads.ofItems(folder, content, entry);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      a           | [1, 2, 3]
      a[2]        | [2]
      a[@k='x']   | [1, 3]
      a[@k][2]    | [3]
      a/@k        | [x, x]
      */a         | [4]
      .//a        | [1, 2, 3, 4, 5]
      //b//a      | [4, 5]
      //@k        | [x, x, y]
      m:a         | [6]
      b/b/a[1]    | [5]
      .           | [123456]
      """)
  void aValuePathFindsItsMatchesInDocumentOrder(String path, String expected) throws IOException {
    String item =
        "<item xmlns:m='urn:m'><a k='x'>1</a><a>2</a><a k='x'>3</a><b><a k='y'>4</a><b><a>5</a></b></b><m:a>6</m:a></item>";
    assertThat(
            load(item, "attributes: {v: {path: \"" + path + "\", many: true}}").column("v").get(0))
        .hasToString(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      integer   | +007                             | 7
      decimal   | -.50                             | -0.50
      decimal   | 1.5E3                            | 1500
      real      | -INF                             | -Infinity
      boolean   | YES                              | true
      date      | 2024-02-29+01:00                 | 2024-02-29
      timestamp | 2024-02-29 13:45                 | 2024-02-29T13:45:00Z
      timestamp | 1969-12-31T23:59:59.1234567-0130 | 1970-01-01T01:29:59.123457Z
      """)
  void aValueOfItsTypeIsRead(String type, String text, String expected) throws IOException {
    assertThat(
            load("<item> " + text + " </item>", "attributes: {v: {path: ., type: " + type + "}}")
                .column("v")
                .get(0))
        .hasToString(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      integer   | 1.0                 | type: decimal
      integer   | 9223372036854775808 | too large
      integer   | ١٢                  | not an integer
      decimal   | 37,77               | not a decimal
      decimal   | 1e999999999         | more digits
      real      | 1d                  | not a real
      real      | 1e-999              | beyond the range
      boolean   | maybe               | not a boolean
      date      | 2023-02-29          | does not exist
      date      | 2024-02-29T10:00:00 | type: timestamp
      timestamp | 2024-02-29T25:00:00 | does not exist
      json      | {"a":1,"a":2}       | Duplicate
      json      | "\\u0000"           | U+0000
      """)
  void aValueThatIsNotOfItsTypeRejectsItsRecordAtItsElement(String type, String text, String cause)
      throws IOException {
    Loads result =
        load(
            "<item>\n <v>" + text + "</v></item><item/>",
            "attributes: {v: {path: v, type: " + type + "}}");
    assertThat(result.loaded).hasSize(1);
    assertThat(result.rejects.get(0).describe("in.xml")).startsWith("in.xml:2:2: ").contains(cause);
  }

  @Test
  void extendedDataHoldsWhatWasNotTaken() throws IOException {
    String item =
        "<item id='1' lang='en'><p c='EUR'>5</p><t><g>a</g><g>b</g></t><n>x \"<b>&lt;</b></n><e/><r>1</r><s/><r>2</r></item>";
    assertThat(
            load(item, "key: '@id', attributes: {p: p, g: {path: t/g, many: true}}")
                .column("#extended_data"))
        .containsExactly(
            "{\"@lang\":\"en\",\"p\":{\"@c\":\"EUR\"},\"n\":{\"#text\":\"x \\\"<\",\"#xml\":\"x \\\"<b>&lt;</b>\"},\"e\":\"\",\"r\":[\"1\",\"2\"],\"s\":\"\"}");
    assertThat(load(item, "extended_data: {price: p, all: t/g, none: z}").column("#extended_data"))
        .containsExactly("{\"price\":{\"@c\":\"EUR\",\"#text\":\"5\"},\"all\":[\"a\",\"b\"]}");
    assertThat(load(item, "extended_data: none").column("#extended_data"))
        .containsExactly(Undefined.VALUE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      type: decimal, locale: de                          | -1.234,50                     | -1234.50
      type: decimal, locale: de                          | 1.5                           | as the locale de writes it
      type: integer, locale: fr                          | 1 234                         | 1234
      type: decimal, locale: de-CH                       | 1'234.5                       | 1234.5
      type: decimal                                      | 1,234                         | locale: de
      type: date, format: dd.MM.yyyy                     | 29.02.2024                    | 2024-02-29
      type: date, format: dd.MM.yyyy                     | 29.02.2023                    | no day that exists
      type: date, format: d. MMMM yyyy, locale: de       | 3. März 2024                  | 2024-03-03
      type: date, format: [dd/MM/yyyy, MM/dd/yyyy]       | 13/02/2024                    | 2024-02-13
      type: date, format: [dd/MM/yyyy, MM/dd/yyyy]       | 01/02/2024                    | could be 2024-02-01 or 2024-01-02
      type: timestamp, zone: Europe/Berlin               | 2024-07-01T12:00:00           | 2024-07-01T10:00:00Z
      type: timestamp, zone: Europe/Berlin               | 2024-10-27T02:30:00           | comes twice
      type: timestamp, format: d MMM yyyy HH:mm z        | 1 Jul 2024 12:00 EST          | 2024-07-01T17:00:00Z
      type: timestamp, format: d MMM yyyy HH:mm z        | 1 Jul 2024 12:00 CET          | 2024-07-01T11:00:00Z
      type: timestamp, format: d MMM yyyy HH:mm z        | 1 Jul 2024 12:00 IST          | is ambiguous
      type: timestamp, format: d MMM yyyy HH:mm Z (z)    | 1 Jul 2024 12:00 +0800 (CST)  | 2024-07-01T04:00:00Z
      """)
  void aValueIsReadAsTheMappingSaysItIsWrittenOrRejectedWithTheReason(
      String options, String text, String expected) throws IOException {
    Loads result = load("<item>" + text + "</item>", "attributes: {v: {path: ., " + options + "}}");
    if (result.rejects.isEmpty()) {
      assertThat(result.column("v").get(0)).hasToString(expected);
    } else {
      assertThat(result.rejects.get(0).message()).contains(expected);
      assertThat(expected).contains(" ");
    }
  }

  @Test
  void aRecordTakesValuesFromItsOwnAncestorsWhateverTheSplit() throws IOException {
    String xml =
        "<b:bank xmlns:b='u' id='B'><b:head><b:day>1</b:day></b:head><acct><no>empty</no></acct><acct><no>A</no><item/><x/><item/></acct><acct><item/><no>late</no><item/></acct></b:bank><bank><acct><item/></acct></bank>";
    Mapping mapping =
        items(
            "attributes: {bank: /bank/@id, day: {path: /bank/head/day, type: integer}, no: /bank/acct/no}");
    for (long splitSize : List.of(1L, 30L, 1000L)) {
      Loads result =
          new Loads(
              Loads.reading(folder, xml.getBytes(UTF_8), XmlLimits.DEFAULT), mapping, splitSize);
      assertThat(result.loaded)
          .extracting(record -> record.row().values().subList(4, 8).toString())
          .containsExactly(
              "[{}, B, 1, A]",
              "[{}, B, 1, A]",
              "[{}, B, 1, late]",
              "[{}, B, 1, late]",
              "[{}, ?, ?, ?]");
    }
  }

  @Test
  void anyNumberOfGroupsWithoutRecordsPlaysNoPartButTooLargeAHeaderIsRefused() throws IOException {
    String groups = "<g n='empty'/>\n".repeat(10_000);
    assertThat(load(groups + "<g n='own'><item/></g>", "attributes: {v: /list/g/@n}").column("v"))
        .containsExactly("own");
    assertThat(
            load(groups + "<item/>", "attributes: {v: {path: /list/g/@n, many: true}}")
                .findings
                .failure())
        .contains("more than 256 KB");
  }

  @Test
  void aLocaleDoesNotMisreadTheNumbersThatXpathComputes() throws IOException {
    assertThat(
            load(
                    "<item>1234</item>",
                    "attributes: {v: {xpath: '. div 1000', type: decimal, locale: de}}")
                .column("v"))
        .containsExactly(new BigDecimal("1.234"));
  }

  @Test
  void spaceIsKeptWhereTheSourceOrTheMappingSaysSo() throws IOException {
    String content = "<item><v> a </v></item><g xml:space='preserve'><item><v> b </v></item></g>";
    assertThat(load(content, "attributes: {v: v}").column("v")).containsExactly("a", " b ");
    assertThat(load(content, "attributes: {v: {path: v, trim: false}}").column("v"))
        .containsExactly(" a ", " b ");
  }

  @Test
  void aKeyMustBeThereOnceAndACompositeOneIsAJsonArray() throws IOException {
    Loads result =
        load(
            "<item a='1'><b>x\"</b></item><item a=' '><b>x</b></item><item a='1'/><item a='1'><b>x</b><b>y</b></item>",
            "key: ['@a', b]");
    assertThat(result.column("#key")).containsExactly("[\"1\",\"x\\\"\"]");
    assertThat(result.rejects)
        .extracting(reject -> reject.message().lines().findFirst().orElseThrow())
        .containsExactly(
            "the key @a is empty", "the key b is missing", "the key has too many values: 2 at b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      attributes: {v: {path: v, type: intger}} | Did you mean "integer"?
      key: @id                                 | into quotes
      attributes: {v: a, v: b}                 | second time
      attributes: {v: v/text()}                | Leave out text()
      action: delete                           | needs "key"
      key: /list/item/@id                      | into the record itself
      attributes: {v: {path: v, type: date, format: dd.mm.yyyy}} | MM the month
      attributes: {v: {path: v, type: timestamp, zone: Europe/Berln}} | Europe/Berlin
      attributes: {v: {path: v, type: date, default: x}} | the default "x"
      """)
  void aFaultyMappingIsRefusedWithItsPlace(String entry, String advice) {
    assertThatThrownBy(() -> items(entry))
        .isInstanceOf(Failure.class)
        .hasMessageStartingWith("m.yaml:1:")
        .hasMessageContaining(advice);
  }
}
