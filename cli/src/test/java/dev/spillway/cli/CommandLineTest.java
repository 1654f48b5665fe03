package dev.spillway.cli;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.spillway.cli.output.Terminal;
import dev.spillway.cli.process.Invocation;
import dev.spillway.common.home.Home;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandLineTest {
  private final User user;

  CommandLineTest(@TempDir Path folder) {
    this.user = new User(folder);
  }

  @Test
  void aStoredSettingIsReadBackWithItsOrigin() {
    assertThat(user.run("config", "set", "split.size", "64KB").status()).isZero();
    assertThat(user.run("config", "get", "split.size").out()).isEqualTo("64KB\n");
    assertThat(user.run("config", "list", "--set", "worker.threads=3").out())
        .containsPattern("split.size +file +64KB")
        .containsPattern("worker.threads +flag +3");
  }

  @Test
  void wrongUsageExitsWithTwoAndAMissingFileWithOne() {
    assertThat(user.run("laod", "x"))
        .extracting(User.Result::status, User.Result::out)
        .containsExactly(2, "");
    assertThat(user.run("preview", "x", "--repair", "ampersand").err())
        .contains("Did you mean \"ampersands\"?");
    assertThat(user.run("config", "get", "split.siez").status()).isEqualTo(2);
    assertThat(user.run("load", "absent.xml"))
        .isEqualTo(new User.Result(1, "", "absent.xml: there is no such file\n"));
  }

  @Test
  void infoNamesOutsideServicesWithoutTheirPasswords() {
    user.environment.put("SPILLWAY_DATABASE_URL", "jdbc:postgresql://127.0.0.1:1/d?password=hush");
    assertThat(user.run("info").out())
        .contains("outside, at jdbc:postgresql://127.0.0.1:1/d", "embedded Kafka, not running")
        .doesNotContain("hush");
  }

  @Test
  void whatInferPrintsIsAMappingThatGivesTheSamePreview() throws IOException {
    String source =
        Path.of(System.getProperty("project.root"), "examples", "catalog.xml").toString();
    User.Result withMapping =
        user.run(
            "preview", source, "--mapping", user.file("m.yaml", user.run("infer", source).out()));
    User.Result without = user.run("preview", source);
    assertThat(withMapping.status()).isEqualTo(without.status());
    assertThat(withMapping.out()).isEqualTo(without.out());
    assertThat(without.err()).startsWith(withMapping.err()).contains("2% of the source's");
    assertThat(withMapping.json()).hasSize(5);
    assertThat(user.run("preview", source, "--key", "@sku", "--limit", "1").json())
        .singleElement()
        .extracting(line -> line.get("key").asText())
        .isEqualTo("KT-100");
  }

  @Test
  void theReadyMappingsReadFeedDatesAndPubMedsDeletions() throws IOException {
    String items =
        Stream.of(
                "Mon, 01 Jul 2024 14:00:00 +0200",
                "1 Jul 2024 12:00 GMT",
                "Mon, 1 Jul 2024 08:00:00 EDT")
            .map(date -> "<item><guid>g</guid><pubDate>" + date + "</pubDate></item>")
            .collect(joining());
    assertThat(
            user.run(
                    "preview",
                    user.file(
                        "f.xml", "<rss><channel><title>T</title>" + items + "</channel></rss>"),
                    "--mapping",
                    "rss")
                .json())
        .extracting(
            line ->
                line.at("/attributes/channel").asText() + line.at("/attributes/published").asText())
        .hasSize(3)
        .containsOnly("T2024-07-01T12:00:00Z");
    assertThat(
            user.run(
                    "preview",
                    user.file(
                        "p.xml",
                        "<PubmedArticleSet><DeleteCitation><PMID>1</PMID><PMID>2</PMID></DeleteCitation></PubmedArticleSet>"),
                    "--mapping",
                    "pubmed")
                .json())
        .extracting(line -> line.get("action").asText() + line.get("key").asText())
        .containsExactly("delete1", "delete2");
  }

  @Test
  void inferTakesTypesAndListsFromASchema() throws IOException {
    user.file(
        "code.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='code' type='string'/></schema>");
    String xsd =
        user.file(
            "l.xsd",
            """
        <x:schema xmlns:x='http://www.w3.org/2001/XMLSchema'><x:include schemaLocation='code.xsd'/><x:element name='l'><x:complexType><x:sequence>
        <x:element name='i' maxOccurs='9'><x:complexType><x:sequence><x:element ref='code'/><x:element name='n' type='x:int' maxOccurs='2'/></x:sequence>
        <x:attribute name='on' type='x:boolean'/></x:complexType></x:element></x:sequence></x:complexType></x:element></x:schema>""");
    String source =
        user.file("l.xml", "<l>" + "<i on='1'><code>7</code><n>007</n></i>".repeat(2) + "</l>");
    assertThat(user.run("infer", source, "--xsd", xsd).out())
        .contains(
            "code: code\n",
            "{path: \"n\", type: integer, many: true}",
            "{path: \"@on\", type: boolean}");
    assertThat(user.run("infer", user.file("o.xml", "<o><p a='1'/><p/></o>"), "--xsd", xsd).err())
        .contains("does not declare the records at /o/p");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      /properties              | {zzzzzzzz: 1}
      /$defs/record/properties | {records: [{zzzzzzzz: 1}]}
      /$defs/value/properties  | {records: [{path: a, category: a, attributes: {v: {zzzzzzzz: 1}}}]}
      /$defs/set/properties    | {records: [{path: a, category: a, attributes: {v: {each: b, zzzzzzzz: 1}}}]}
      """)
  void theJsonSchemaHasTheKeysThatTheReaderOffers(String pointer, String withUnknownKey)
      throws IOException {
    String offer =
        user.run("preview", "unread.xml", "--mapping", user.file("m.yaml", withUnknownKey))
            .err()
            .replaceFirst("(?s).*The choices are: (.*)\\.\n", "$1");
    JsonNode schema =
        User.parse(
            Files.readString(
                Path.of(System.getProperty("project.root"), "docs", "mapping.schema.json")));
    // A value is offered "each" too, which would make it a set.
    assertThat(schema.at(pointer).propertyStream().map(Map.Entry::getKey))
        .containsExactlyInAnyOrder(offer.replace(", each", "").split(", ", -1));
  }

  @Test
  void aHomeOfANewerReleaseIsLeftAlone() throws IOException {
    user.ok("config", "set", "split.size", "1MB");
    assertThat(Path.of(user.environment.get(Home.VARIABLE), "version")).hasContent("1");
    user.file("home/version", "2\n");
    for (List<String> command :
        List.of(List.of("config", "set", "split.size", "2MB"), List.of("sql", "select 1"))) {
      assertThat(user.run(command.toArray(String[]::new)))
          .matches(
              result ->
                  result.status() == 1
                      && result.err().contains("has format 2, from a newer Spillway"));
    }
  }

  @Test
  void theLibraryAndTheSettingsHaveTheSameLimits() throws IOException {
    try (Invocation invocation =
        new Invocation(
            user.environment,
            new Terminal(
                OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false))) {
      assertThat(invocation.engine().stores().limits()).isEqualTo(XmlLimits.DEFAULT);
    }
  }
}
