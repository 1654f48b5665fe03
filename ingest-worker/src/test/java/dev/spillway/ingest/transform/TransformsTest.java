package dev.spillway.ingest.transform;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Reject;
import dev.spillway.common.value.Undefined;
import dev.spillway.ingest.Loads;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TransformsTest {
  /** Found as a user's would be: by its entry in META-INF/services. */
  public static final class Reverse implements Transform {
    @Override
    public String name() {
      return "reverse";
    }

    @Override
    public Applied with(List<String> arguments) {
      return Applied.each(text -> new StringBuilder(text).reverse().toString());
    }
  }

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
      capitalize                         | Call the FBI.                  | Call The Fbi.
      lower, reverse                     | ÄB                             | bä
      collapse                           | Hi. How is Joe?                | Hi.HowisJoe?
      compress                           | Abc   Def                      | Abc Def
      {strip: "! .'"}                    | No! I'm without.               | NoImwithout
      {replace: [a, b]}                  | A good apple is available.     | A good bpple is available.
      {replace_all: [a, $]}              | banana                         | b$n$n$
      {split: ":"}, upper, {join: +}     | a:b:c                          | A+B+C
      {split: " "}, {format: "%2, %(1)"} | Ada Lovelace                   | Lovelace, Ada
      {tokens: [who, you]}               | to %WHO% 5%                    | to you 5%
      quote                              | She can't remember             | 'She can''t remember'
      to_base64, from_base64             | é🙂                            | é🙂
      escape_url                         | A URL_example                  | A+URL%5Fexample
      encode_url                         | A ü URL_example                | A+%C3%BC+URL_example
      escape_uri                         | "joe+B,smith"@example.com      | %22joe+B,smith%22@example%2Ecom
      escape_uri_component               | "joe+B,smith"@example.com      | %22joe%2BB%2Csmith%22%40example%2Ecom
      unescape_url                       | http%3A%2F%2Fjoe%2Efred+%C3%BC | http://joe.fred ü
      escape_xml                         | <JOE>"This '&' That"           | &lt;JOE&gt;&quot;This &apos;&amp;&apos; That&quot;
      unescape_html                      | M&uuml;ller &amp; ?a=1&copy=2  | Müller & ?a=1&copy=2
      escape_js                          | O'Connor Σ                     | O\\x27Connor\\x20\\u03a3
      escape_js, unescape_js             | a\\🙂$                         | a\\🙂$
      escape_json, unescape_json         | a"\\b                          | a"\\b
      from_json, {join: ;}               | ["a", 1.50, null, {"b": [2]}]  | a;1.50;{"b": [2]}
      from_oscript                       | A<1,?,'a'={L1,?},2=V{<'x'><'y'>}> | {"a":[1,null],"2":[{"x":"y"}]}
      """)
  void aChainOfTransformsGivesItsText(String chain, String text, String expected)
      throws IOException {
    assertThat(
            load(
                    "<item><![CDATA[" + text + "]]></item>",
                    "attributes: {v: {path: ., transform: [" + chain + "]}}")
                .column("v"))
        .containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      unescape_url  | %FC  | not UTF-8
      from_base64   | AA== | U+0000
      from_oscript  | {1,  | at character 4
      {split: ","}  | a,b  | many: true
      """)
  void whatCannotBeTransformedOrStoredIsRejected(String chain, String text, String cause)
      throws IOException {
    assertThat(
            load(
                    "<item>" + text + "</item>",
                    "attributes: {v: {path: ., transform: [" + chain + "]}}")
                .rejects)
        .singleElement()
        .extracting(Reject::message)
        .asString()
        .contains(cause);
  }

  @Test
  void splitTextsAreGivenTheirType() throws IOException {
    assertThat(
            load(
                    "<item>1, 2,</item><item/>",
                    "attributes: {v: {path: ., type: integer, many: true, transform: [{split: ','}]}}")
                .column("v"))
        .containsExactly(List.of(1L, 2L, Undefined.VALUE), List.of());
  }

  @Test
  void xpathComputesValuesAndFiltersRecords() throws IOException {
    Loads result =
        load(
            "<item xmlns='urn:x' on='y'><p>3000000</p><p>2000000</p></item><item on='n'/><item on='y'><p>x</p></item><item on='y'/>",
            "where: \"@on = 'y'\", attributes: {v: {xpath: 'min(p)', type: integer}}");
    assertThat(result.column("v")).containsExactly(2_000_000L, Undefined.VALUE);
    assertThat(result.rejects)
        .singleElement()
        .extracting(Reject::message)
        .asString()
        .contains("the XPath failed");
  }

  @Test
  void xpathReadsNothingOutsideTheRecord() throws IOException {
    String secret = Files.writeString(folder.resolve("secret.xml"), "<a>1</a>").toUri().toString();
    for (String function : List.of("doc", "unparsed-text", "json-doc")) {
      assertThat(
              load("<item/>", "attributes: {v: {xpath: \"" + function + "('" + secret + "')\"}}")
                  .rejects)
          .singleElement()
          .extracting(Reject::message)
          .asString()
          .containsPattern("(?i)not permitted|not allowed|disabled|prohibited");
    }
    assertThat(
            load("<item/>", "attributes: {v: {xpath: \"string(environment-variable('PATH'))\"}}")
                .column("v"))
        .containsExactly("");
  }

  @Test
  void theManualNamesEveryTransform() throws IOException {
    assertThat(
            Files.readString(Path.of(System.getProperty("project.root"), "docs", "transforms.md")))
        .contains(
            Transforms.all().keySet().stream()
                .filter(name -> !name.equals("reverse"))
                .map(name -> "`" + name)
                .toList());
  }
}
