package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tukaani.xz.LZMA2Options;
import org.tukaani.xz.XZOutputStream;

class BadInputTest {
  private final Path folder;
  private final User user;
  private final String mapping;

  BadInputTest(@TempDir Path folder) throws IOException {
    this.folder = folder;
    this.user = new User(folder);
    this.mapping = user.file("m.yaml", "records: [{path: i, category: i, attributes: {v: .}}]");
  }

  private User.Result preview(byte[] xml, String... options) throws IOException {
    return user.run(
        Stream.concat(
                Stream.of(
                    "preview",
                    Files.write(folder.resolve("in.xml"), xml).toString(),
                    "--mapping",
                    mapping),
                Stream.of(options))
            .toArray(String[]::new));
  }

  private User.Result preview(String xml, String... options) throws IOException {
    return preview(xml.getBytes(UTF_8), options);
  }

  /** Each record's text, or its reject's line, column and message. */
  private static List<String> values(User.Result result) {
    return result.json().stream()
        .map(
            line ->
                line.has("rejected")
                    ? line.get("rejected").valueStream().map(JsonNode::asText).collect(joining(":"))
                    : line.at("/attributes/v").asText())
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-16LE, 日本🙂",
    "UTF-16, é🙂",
    "UTF-32BE, é🙂",
    "Shift_JIS, 表ソ",
    "ISO-2022-JP, 実七",
    "GB18030, 丂🙂",
    "windows-1252, €’",
    "KOI8-R, ящ",
    "IBM037, é¢"
  })
  void anyDeclaredEncodingIsRead(String encoding, String text) throws IOException {
    byte[] xml =
        "<?xml version=\"1.0\" encoding=\"%s\"?><l><i>%s</i><i>%2$s&</i></l>"
            .formatted(encoding, text)
            .getBytes(encoding);
    long column =
        "<?xml version='1.0' encoding=''?><l><i></i><i>&".length()
            + encoding.length()
            + 2L * text.codePointCount(0, text.length());
    assertThat(values(preview(xml)))
        .satisfiesExactly(
            first -> assertThat(first).isEqualTo(text),
            second -> assertThat(second).startsWith("1:" + column + ":"));
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, c0af",
    "UTF-8, eda080",
    "UTF-8, e2",
    "Shift_JIS, 81",
    "windows-1252, 81",
    "US-ASCII, e9"
  })
  void bytesThatAreNotValidCostTheirRecordAndAreNeverReplaced(String encoding, String bytes)
      throws IOException {
    String xml =
        "<?xml version='1.0' encoding='"
            + encoding
            + "'?><l>\n<i>"
            + new String(HexFormat.of().parseHex(bytes), ISO_8859_1)
            + "</i><i>next</i></l>";
    assertThat(values(preview(xml.getBytes(ISO_8859_1))))
        .satisfiesExactly(
            first ->
                assertThat(first)
                    .startsWith("2:4:")
                    .contains("not valid " + encoding, "--encoding"),
            second -> assertThat(second).isEqualTo("next"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "urn:x:y",
        "C:\\my dtds\\a.dtd",
        "classpath:/a.dtd",
        "a b%.dtd",
        "jar:file:/a.jar!/a.dtd",
        ""
      })
  void aDtdThatCannotBeHadIsHarmlessWhateverItIsCalled(String name) throws IOException {
    assertThat(values(preview("<!DOCTYPE l SYSTEM '" + name + "'><l><i>a</i></l>")))
        .containsExactly("a");
  }

  @Test
  void aJoinedDocumentsByteOrderMarkOutranksItsDeclaration() throws IOException {
    assertThat(
            values(
                preview(
                    "\uFEFF<?xml version='1.0' encoding='ISO-8859-1'?><l><i>é</i></l>\n"
                        .repeat(2))))
        .containsExactly("é", "é");
  }

  @Test
  void joinedDocumentsKeepTheirOwnEncodingVersionAndEntities() throws IOException {
    String xml =
        "<?xml version='1.1' encoding='ISO-8859-1'?><!DOCTYPE l [<!ENTITY e 'é'>]><l><i>&e;&#1;.</i></l>\n<?xml version='1.0'?><l><i>Ã©</i><i>&e;</i></l>";
    assertThat(values(preview(xml.getBytes(ISO_8859_1))))
        .hasSize(3)
        .startsWith("é\1.", "é")
        .last()
        .asString()
        .contains("&e; is not declared");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <i a="1 b="2">x</i>  | 1:9:the quote that opens the value of a is never closed
      <i a="1/>            | 1:9:the quote that opens the value of a is never closed
      <i a="1 < 2"/>       | 1:12:"<" is inside the value of a
      <i a="<b>x</b>"/>    | 1:10:"<" is inside the value of a
      <i a=it's/>          | 1:9:the value of a is not in quotes
      <i checked/>         | 1:7:the attribute checked has no value
      <i a="" a=""/>       | 1:4:duplicate attribute
      <i>1 < 2</i>         | 1:9:"<" starts no tag
      <i>what <? no</i>    | 1:14:U+0020 is not allowed after "<?"
      <i><p>a<b>c</p></i>  | 1:11:<b> is left open
      <i><p>a</P></i>      | 1:11:</P> does not match <p>
      <i>a</i              | 1:8:the end tag </i has no ">"
      <i><q:a/></i>        | 1:7:undeclared namespace prefix
      <i>&nbsp;</i>        | 1:7:the entity &nbsp; is not declared
      <i>&#55357;</i>      | 1:7:&#55357; is half of a surrogate pair
      <i><!-- - -- --></i> | 1:14:"--" is inside a comment
      <i>a]]>b</i>         | 1:8:"]]>" ends no CDATA section
      """)
  void aDamagedRecordIsRejectedAloneWithItsRealCause(String record, String reject)
      throws IOException {
    assertThat(values(preview("<l>" + record + "<i>next</i></l>")))
        .satisfiesExactly(
            first -> assertThat(first).startsWith(reject),
            second -> assertThat(second).isEqualTo("next"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ``                                              | in.xml:1:1: the file is empty
      {"error": 1}                                    | in.xml:1:1: this is JSON
      <!doctype html><html><body>404</body></html>    | in.xml:1:1: this is an HTML page
      <html><body><p>404</p><p>No</p></body></html>   | in.xml:1:1: this is an HTML page
      <?xml version="1.0" encoding="nope"?><l/>       | in.xml:1:1: the declared encoding "nope" is unknown
      <l><i>1</i><i>2</i>                             | in.xml:1:20: the XML ends inside <l>
      <l><i>1</i><i>2<i>3</i></l>                     | in.xml:1:12: this <i> is never closed
      <l><i>1</i><i>2</i></l>junk                     | in.xml:1:24: "j" is not allowed outside the root
      <l><i>1</i><i>2</i>&</l>                        | in.xml:1:20: "&" starts no entity reference
      """)
  void aFaultOutsideAnyRecordFailsWithOrWithoutAMapping(String xml, String message)
      throws IOException {
    for (User.Result result :
        List.of(preview(xml), user.run("preview", folder.resolve("in.xml").toString()))) {
      assertThat(result.err()).contains(message);
      assertThat(result.status()).isEqualTo(1);
    }
  }

  @Test
  void repairsAreCountedAndReachAttributesAndAncestors() throws IOException {
    User.Result result =
        preview(
            "<l n='R&D'><i a='x&y'>a\1&eacute;&#2;AT&T;<![CDATA[&eacute;]]\3>]]></i></l>",
            "--repair",
            "ampersands,control-chars,html-entities");
    assertThat(values(result)).containsExactly("aéAT&T;&eacute;]]>");
    assertThat(result.err())
        .contains(
            "3 repairs of ampersands", "3 repairs of control-chars", "1 repair of html-entities");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "bzip2", "xz", "zstd"})
  void everyStreamOfACompressedFileIsReadAndACutIsReported(String kind) throws IOException {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    for (String part : List.of("<l><i>a</i><i>", "b</i></l>")) {
      try (OutputStream stream =
          switch (kind) {
            case "gzip" -> new GZIPOutputStream(file);
            case "bzip2" -> new BZip2CompressorOutputStream(file);
            case "xz" -> new XZOutputStream(file, new LZMA2Options());
            default -> new ZstdOutputStream(file);
          }) {
        stream.write(part.getBytes(UTF_8));
      }
    }
    assertThat(values(preview(file.toByteArray()))).containsExactly("a", "b");
    User.Result cut = preview(Arrays.copyOf(file.toByteArray(), file.size() - 12));
    assertThat(cut.err()).contains("the " + kind + " data is cut off");
    assertThat(values(cut)).startsWith("a");
  }

  @Test
  void eachLimitRefusesItsRecordAndNamesItsSetting() throws IOException {
    String bomb =
        IntStream.range(1, 12)
            .mapToObj(i -> "<!ENTITY e%d '%s'>".formatted(i, ("&e" + (i - 1) + ";").repeat(10)))
            .collect(joining("", "<!ENTITY e0 ''>", ""));
    Map<String, String> records =
        Map.of(
            "depth", "<i>" + "<a>".repeat(1000) + "</a>".repeat(1000) + "</i>",
            "name_length", "<i><" + "n".repeat(10_001) + "/></i>",
            "attributes",
                IntStream.range(0, 10_001)
                    .mapToObj(i -> " a" + i + "=''")
                    .collect(joining("", "<i", "/>")),
            "attribute_size", "<i a='" + "x".repeat(9 << 20) + "'/>",
            "record_size", "<i>" + "<a/>".repeat(700_000) + "</i>",
            "text_size", "<i>" + "x".repeat(17 << 20) + "</i>",
            "entity_ratio", "<i>&e11;</i>");
    for (Map.Entry<String, String> record : records.entrySet()) {
      String doctype = record.getKey().equals("entity_ratio") ? "<!DOCTYPE l [" + bomb + "]>" : "";
      assertThat(values(preview(doctype + "<l>" + record.getValue() + "<i>next</i></l>")))
          .satisfiesExactly(
              first -> assertThat(first).contains("limits." + record.getKey()),
              second -> assertThat(second).isEqualTo("next"));
    }
    assertThat(preview("<!DOCTYPE l [" + bomb + "<!ATTLIST i a CDATA '&e11;'>]><l><i/></l>").err())
        .contains("expand beyond the limit");
    assertThat(
            values(
                    preview(
                        "<!DOCTYPE l [<!ENTITY e 'ab'>]><l><i>"
                            + "&e;".repeat(2_000_000)
                            + "</i></l>"))
                .get(0))
        .hasSize(4_000_000);
  }

  @Test
  void nothingIsFetchedAndNoFileOutsideTheFolderIsRead(@TempDir Path elsewhere) throws IOException {
    Path secret = Files.writeString(elsewhere.resolve("secret.dtd"), "<!ENTITY s 'leaked'>");
    Files.createSymbolicLink(folder.resolve("link.dtd"), secret);
    user.file("beside.txt", "beside");
    try (ServerSocketChannel server =
        ServerSocketChannel.open()
            .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))) {
      server.configureBlocking(false);
      String url = "http://127.0.0.1:" + server.socket().getLocalPort() + "/x";
      String xml =
          """
          <!DOCTYPE l SYSTEM '%1$s' [<!ENTITY %% a SYSTEM '%2$s'>%%a;<!ENTITY %% b SYSTEM 'link.dtd'>%%b;<!ENTITY %% c SYSTEM '%1$s'>%%c;
          <!ENTITY near SYSTEM 'beside.txt'><!ENTITY far SYSTEM '%1$s'><!ENTITY via '&near;'>]>
          <l xmlns:x='http://www.w3.org/2001/XMLSchema-instance' x:noNamespaceSchemaLocation='%1$s'><i>&s;</i><i>&near;</i><i>&via;</i><i>&far;</i></l>"""
              .formatted(url, secret.toUri());
      assertThat(preview(xml).json()).hasSize(4).allMatch(line -> line.has("rejected"));
      assertThat(values(preview(xml, "--set", "xml.external_entities=true")))
          .element(1)
          .isEqualTo("beside");
      assertThat(
              user.run("check", "--validate", "always", folder.resolve("in.xml").toString())
                  .status())
          .isEqualTo(1);
      assertThat(server.accept()).isNull();
    }
  }

  @Test
  void aMappingsSchemaRejectsInvalidRecordsAndCheckListsEveryError() throws IOException {
    String xsd =
        user.file(
            "l.xsd",
            """
        <schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='l'><complexType><sequence><element name='head'/>
        <element name='i' maxOccurs='unbounded'><complexType><simpleContent><extension base='int'><attribute name='a' use='required'/>
        </extension></simpleContent></complexType></element></sequence></complexType></element></schema>""");
    user.file(
        "m.yaml", "validate: {xsd: l.xsd}\nrecords: [{path: i, category: i, attributes: {v: .}}]");
    List<String> values =
        values(preview("<l><head/><i a=''>1</i>\n<i a=''>x</i>\n<i>3</i><i a=''>4</i></l>"));
    assertThat(values)
        .extracting(value -> value.replaceFirst(":.*", ""))
        .containsExactly("1", "2", "3", "4");
    assertThat(values.subList(1, 3)).allMatch(value -> value.contains("the schema refuses"));
    assertThat(values).endsWith("4");
    assertThat(
            user.run("check", "--json", "--xsd", xsd, folder.resolve("in.xml").toString())
                .json()
                .get(0)
                .get("errors")
                .findValuesAsText("line"))
        .containsExactly("2", "3");
  }

  @Test
  void checkDecidesTheConformanceTestsAndALoadNeverTakesWhatItCallsMalformed() throws IOException {
    try (TarArchiveInputStream tar =
        new TarArchiveInputStream(
            new GZIPInputStream(Files.newInputStream(User.sample("xmlconf.tar.gz"))))) {
      for (TarArchiveEntry entry; (entry = tar.getNextEntry()) != null; ) {
        if (entry.isFile()) {
          Files.createDirectories(entry.resolveIn(folder).getParent());
          Files.copy(tar, entry.resolveIn(folder));
        }
      }
    }
    user.file("m.yaml", "records: [{path: /*, category: any}]");
    List<String> misjudged = new ArrayList<>();
    List<String> takenSilently = new ArrayList<>();
    List<String> tests = Files.readAllLines(folder.resolve("xmlconf/index.tsv"));
    for (String test : tests) {
      String name = test.substring(test.indexOf('\t') + 1);
      String file = folder.resolve("xmlconf").resolve(name).toString();
      User.Result check = user.run("check", file);
      if ((check.status() == 0) == test.startsWith("not-wf")) {
        misjudged.add(name);
      }
      User.Result load = user.run("preview", file, "--mapping", mapping);
      if (check.status() != 0
          && load.status() == 0
          && load.err().isEmpty()
          && !check
              .err()
              .matches("(?s).*(second root|first bytes show|very start of a document).*")) {
        takenSilently.add(name + ": " + check.err());
      }
    }
    assertThat(tests).hasSize(512);
    assertThat(misjudged).isEmpty();
    assertThat(takenSilently).isEmpty();
  }
}
