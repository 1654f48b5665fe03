package dev.spillway.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.spillway.common.value.RecArray;
import dev.spillway.common.value.Record;
import dev.spillway.xml.event.Locator;
import dev.spillway.xml.event.Name;
import dev.spillway.xml.event.SaxHandler;
import dev.spillway.xml.event.StartTag;
import dev.spillway.xml.option.EntityResolver;
import dev.spillway.xml.option.XmlLimits;
import dev.spillway.xml.resolve.CatalogFiles;
import dev.spillway.xml.spill.SpillFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SaxParserTest {
  @TempDir Path folder;

  /** Writes down each event. */
  static class Diary implements SaxHandler {
    final List<String> events = new ArrayList<>();
    private Locator locator;

    @Override
    public void resetDocument() {
      events.clear();
    }

    @Override
    public void setDocumentLocator(Locator given) {
      locator = given;
    }

    @Override
    public void startDocument() {
      events.add("start");
    }

    @Override
    public void endDocument() {
      events.add("end");
    }

    @Override
    public void startPrefixMapping(String prefix, String uri) {
      events.add("+" + prefix);
    }

    @Override
    public void endPrefixMapping(String prefix) {
      events.add("-" + prefix);
    }

    @Override
    public void startElement(StartTag tag) {
      events.add(
          "<"
              + tag.uri()
              + "|"
              + tag.localName()
              + tag.attributes()
              + locator.place().line()
              + ":"
              + locator.place().column());
    }

    @Override
    public void endElement(Name name) {
      events.add("/" + name.qName());
    }

    @Override
    public void characters(char[] text, int start, int length) {
      events.add(new String(text, start, length));
    }

    @Override
    public void ignorableWhitespace(char[] text, int start, int length) {
      events.add("space");
    }

    @Override
    public void processingInstruction(String target, String data) {
      events.add("?" + target + " " + data);
    }

    @Override
    public void skippedEntity(String name) {
      events.add("&" + name);
    }
  }

  private final Diary diary = new Diary();

  private SaxParser parser() {
    return new SaxParser().tempFolder(folder.resolve("temp"));
  }

  private List<Path> tempFiles() throws IOException {
    try (Stream<Path> files = Files.walk(folder.resolve("temp"))) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  @Test
  void everyCallbackComesInOrderWithItsPlace() throws IOException {
    String xml =
        "<!DOCTYPE a [<!ELEMENT a (p:b)><!ATTLIST p:b d CDATA 'x'><!ENTITY far SYSTEM 'far.txt'>]>\n<a>\n<!--🙂--><p:b xmlns:p='u'>1<![CDATA[<]]>&far;<?go on?></p:b></a>";
    ParseResult result = parser().parse(XmlInput.ofString(xml), diary);
    assertThat(diary.events)
        .containsExactly(
            "start",
            "<|a{}2:1",
            "space",
            "+p",
            "<u|b{d=x}3:9",
            "1<",
            "&far",
            "?go on",
            "/p:b",
            "-p",
            "/a",
            "end");
    assertThat(result.ok()).isTrue();
    assertThat(result.errors().columnToList("ErrType")).contains(List.of("warning"));
  }

  @Test
  void withoutNamespacesANameIsAllLocal() throws IOException {
    assertThat(parser().parse(XmlInput.ofString("<p:a/>"), diary).ok()).isFalse();
    assertThat(parser().namespaces(false).parse(XmlInput.ofString("<p:a/>"), diary).ok()).isTrue();
    assertThat(diary.events).contains("<|p:a{}1:1");
  }

  @Test
  void aProgressiveParseGoesStepByStepAndCanBeReset() throws IOException {
    SaxParser parser = parser();
    ProgressiveParse parse = parser.parseFirst(XmlInput.ofString("<a><b/></a>"), diary);
    assertThat(parse.parseNext()).isTrue();
    assertThat(diary.events).containsExactly("start", "<|a{}1:1");
    assertThatThrownBy(parser::removeTempFiles).isInstanceOf(IllegalStateException.class);
    parser.parseReset();
    assertThat(parse.parseNext()).isFalse();
    assertThat(diary.events).hasSize(2);
  }

  @Test
  void errorsAreARecArrayAndTheParseCanGoOnPastThem() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("a.xml"),
            "<!DOCTYPE a PUBLIC 'pub' 'absent.dtd'>\n<a>R&D\n<b>x<br>y</b>\n<c d='e></c>\1</a>");
    RecArray first = parser().parse(XmlInput.of(file), diary).errors();
    assertThat(first.fieldNames())
        .containsExactly("ErrType", "ErrMsg", "PublicID", "SystemId", "LineNumber", "ColumnNumber");
    assertThat(first)
        .singleElement()
        .extracting(Record::values)
        .isEqualTo(
            List.of(
                "fatal",
                "\"&\" starts no entity reference\nWrite it as &amp; or load with --repair ampersands.",
                "pub",
                file.toString(),
                2L,
                5L));
    assertThat(diary.events).doesNotContain("end");
    assertThat(
            parser()
                .exitOnFirstFatalError(false)
                .parse(XmlInput.of(file), diary)
                .errors()
                .columnToList("LineNumber"))
        .contains(List.of(2L, 3L, 4L, 4L));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <a/>                                              | NEVER  | false | []
      <a/>                                              | AUTO   | false | []
      <a/>                                              | ALWAYS | false | [error]
      <!DOCTYPE a SYSTEM 'a.dtd'><a><b/></a>            | ALWAYS | false | []
      <!DOCTYPE a SYSTEM 'a.dtd'><a x=''><b y=''/></a>  | NEVER  | false | []
      <!DOCTYPE a SYSTEM 'a.dtd'><a x=''><b y=''/></a>  | AUTO   | false | [error, error]
      <!DOCTYPE a SYSTEM 'a.dtd'><a x=''><b y=''/></a>  | AUTO   | true  | [fatal]
      <!DOCTYPE a SYSTEM 'absent.dtd'><a/>              | AUTO   | false | [error]
      <a XSI='a.xsd'>1</a>                              | ALWAYS | false | []
      <a XSI='a.xsd'>x</a>                              | AUTO   | false | [error]
      <a XSI='a.xsd'>x</a>                              | NEVER  | false | []
      """)
  void validationFollowsItsScheme(String xml, Validation when, boolean fatal, String types)
      throws IOException {
    Files.writeString(folder.resolve("a.dtd"), "<!ELEMENT a (b)><!ELEMENT b EMPTY>");
    Files.writeString(
        folder.resolve("a.xsd"),
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='a' type='int'/></schema>");
    Path file =
        Files.writeString(
            folder.resolve("a.xml"),
            xml.replace(
                "XSI",
                "xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:noNamespaceSchemaLocation"));
    ParseResult result =
        parser().validation(when).validationErrorsFatal(fatal).parse(XmlInput.of(file), diary);
    assertThat(result.errors().columnToList("ErrType").orElseThrow())
        .as("%s", result)
        .hasToString(types);
  }

  @Test
  void theTextOfATempFileTagIsInAPrivateFileUntilItsElementHasEnded() throws IOException {
    List<String> seen = new ArrayList<>();
    SaxHandler handler =
        new SaxHandler() {
          private Path file;

          @Override
          public void startElement(StartTag tag) {
            file = tag.localName().equals("big") ? Path.of(tag.attribute("filename")) : file;
            seen.add(String.valueOf(tag.attribute("original-filename")));
          }

          @Override
          public void endElement(Name name) throws IOException {
            seen.add(
                Files.exists(file)
                    ? Files.readString(file)
                        + PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                    : "gone");
          }
        };
    parser()
        .tempFileTags("big")
        .parse(XmlInput.ofString("<a><big filename='own'>é<![CDATA[🙂]]></big></a>"), handler);
    assertThat(seen).containsExactly("null", "own", "é🙂rw-------", "gone");
    assertThat(tempFiles()).isEmpty();
  }

  @Test
  void keptFilesGoOnRequestOrWhenTheParseFails() throws IOException {
    try (SaxParser parser = parser().tempFileTags("big").deleteTempFiles(false)) {
      parser.parse(XmlInput.ofString("<big>kept</big>"), diary);
      parser.parse(XmlInput.ofString("<a><big>lost</big><big>cut"), diary);
      assertThat(tempFiles())
          .filteredOn(file -> !file.toString().endsWith(".lock"))
          .singleElement()
          .satisfies(file -> assertThat(file).hasContent("kept"));
      parser.removeTempFiles();
      assertThat(tempFiles()).isEmpty();
    }
  }

  @Test
  void aLongTextIsSpilledUnaskedAndWhatACrashLeftIsSwept() throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("temp/1-dead")).resolve("text"), "left over");
    Files.createFile(folder.resolve("temp/1-dead.lock"));
    String text = "é🙂".repeat(20_000);
    List<Long> sizes = new ArrayList<>();
    Diary spilling =
        new Diary() {
          @Override
          public void spilledCharacters(Path file) throws IOException {
            sizes.add(Files.size(file));
            super.spilledCharacters(file);
          }
        };
    parser()
        .limits(XmlLimits.DEFAULT.withTextSize(1000))
        .parse(XmlInput.ofString("<a>" + text + "</a>"), spilling);
    assertThat(sizes).containsExactly(120_000L);
    assertThat(String.join("", spilling.events)).isEqualTo("start<|a{}1:1" + text + "/aend");
    assertThat(tempFiles()).isEmpty();
  }

  @Test
  void aFullDiskIsAClearFailure() throws IOException {
    assumeTrue(Files.exists(Path.of("/dev/full")), "this system has no device that is always full");
    SpillFile file =
        new SpillFile(() -> Files.createSymbolicLink(folder.resolve("full"), Path.of("/dev/full")));
    try (file) {
      assertThatThrownBy(() -> file.write(new byte[1], 0, 1))
          .hasMessageStartingWith("cannot spill to a temp file in " + folder);
    }
  }

  @Test
  void aResolverOrACatalogSuppliesTheDtd() throws IOException {
    String xml = "<!DOCTYPE a PUBLIC '-//A//EN' 'https://example.invalid/a.dtd'><a>&e;</a>";
    parser()
        .entityResolver(
            (publicId, systemId, base) ->
                Optional.of(
                    new EntityResolver.Resolved(
                        URI.create("mem:/a"),
                        new ByteArrayInputStream(
                            ("<!ENTITY e '" + publicId + "'>").getBytes(UTF_8)))))
        .parse(XmlInput.ofString(xml), diary);
    assertThat(diary.events).contains("-//A//EN");

    Files.writeString(folder.resolve("main.dtd"), "<!ENTITY % part SYSTEM 'sub/part.ent'>%part;");
    Files.writeString(
        Files.createDirectory(folder.resolve("sub")).resolve("part.ent"),
        "<?xml version='1.0' encoding='ISO-8859-1'?><!ENTITY e 'Köln'>",
        ISO_8859_1);
    Path catalog =
        Files.writeString(
            folder.resolve("catalog.xml"),
            "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><public publicId='-//A//EN' uri='main.dtd'/></catalog>");
    parser()
        .entityResolver(new CatalogFiles(List.of(catalog)))
        .parse(XmlInput.ofString(xml), diary);
    assertThat(diary.events).contains("Köln");
  }
}
