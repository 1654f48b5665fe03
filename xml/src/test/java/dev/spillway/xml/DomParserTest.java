package dev.spillway.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

class DomParserTest {
  private static final String DTD = "<!ELEMENT a (b)><!ELEMENT b (#PCDATA)><!ENTITY e 'text'>";

  private static Element root(DomParser parser, XmlInput input) throws IOException {
    DomParser.Parsed parsed = parser.parse(input);
    assertThat(parsed.result().problems()).isEmpty();
    return parsed.document().orElseThrow().getDocumentElement();
  }

  @Test
  void whiteSpaceAndEntityReferencesFollowTheOptions() throws IOException {
    XmlInput input = XmlInput.ofString("<!DOCTYPE a [" + DTD + "]><a> <b>&e;</b> </a>");
    assertThat(root(new DomParser(), input).getChildNodes().getLength()).isEqualTo(3);
    assertThat(
            root(new DomParser().includeIgnorableWhitespace(false), input)
                .getFirstChild()
                .getFirstChild()
                .getNodeValue())
        .isEqualTo("text");
    assertThat(
            root(new DomParser().entityReferenceNodes(true), input)
                .getChildNodes()
                .item(1)
                .getFirstChild()
                .getNodeType())
        .isEqualTo(Node.ENTITY_REFERENCE_NODE);
  }

  @Test
  void theDtdComesFromBesideTheFile(@TempDir Path folder) throws IOException {
    Path dtds = Files.createDirectory(folder.resolve("my dtds"));
    Files.writeString(dtds.resolve("a.dtd"), "<!ENTITY % rest SYSTEM 'rest.ent'>%rest;");
    Files.writeString(dtds.resolve("rest.ent"), DTD);
    Path file =
        Files.writeString(
            folder.resolve("a.xml"), "<!DOCTYPE a SYSTEM 'my%20dtds/a.dtd'><a><b>&e;</b></a>");
    assertThat(root(new DomParser(), XmlInput.of(file)).getTextContent()).isEqualTo("text");
  }

  @Test
  void anInvalidDocumentHasATreeAndAMalformedOneHasNone() throws IOException {
    DomParser.Parsed invalid =
        new DomParser().parse(XmlInput.ofString("<!DOCTYPE a [" + DTD + "]><a/>"));
    assertThat(invalid.result().errorCount()).isEqualTo(1);
    assertThat(invalid.document()).isPresent();
    DomParser.Parsed malformed =
        new DomParser().parse(XmlInput.of("<a>\n<br></a>".getBytes(UTF_8)));
    assertThat(malformed.result().errors().get(1).get("LineNumber")).isEqualTo(2L);
    assertThat(malformed.document()).isEmpty();
  }
}
