package dev.spillway.ingest.split;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.ingest.Documents;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.Checker;
import dev.spillway.xml.XmlInput;
import dev.spillway.xml.option.XmlLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

class SplittingTest {
  private static final Mapping WHOLE_RECORDS =
      Loads.items("attributes: {xml: {path: ., type: xml}}");
  private static final List<String> DAMAGE =
      List.of(
          "<",
          ">",
          "&",
          "\"",
          "'",
          "</item>",
          "<item>",
          "<!--",
          "-->",
          "]]>",
          "<![CDATA[",
          "<?",
          "/",
          "=",
          " ",
          "\1",
          "&#0;",
          "&x;",
          ":",
          "q:",
          " a='1'",
          " xmlns:p=''",
          " xmlns:xml='u'",
          "<?xml ?>",
          "<!DOCTYPE a>",
          "\uFFFE",
          "&#xD800;",
          " xmlns:q='urn:root' q:b='' p:b=''",
          " xmlns='a' xmlns='b'",
          " xmlns:xmlns='u'",
          "<xmlns:a/>",
          "<?XML ?>",
          "&#xFFFF;",
          "&#x100000041;",
          "\u0085",
          "\u00D7",
          "\u0300");

  private Path folder;

  @BeforeProperty
  void createFolder() throws IOException {
    folder = Files.createTempDirectory("splitting");
  }

  @AfterProperty
  void deleteFolder() throws IOException {
    PrivateFiles.deleteTree(folder);
  }

  @Property(seed = "2", tries = 300)
  void everySplitSizeGivesTheRecordsOfOneDomParse(@ForAll long seed) throws Exception {
    Documents document = new Documents(seed);
    byte[] bytes = document.text().getBytes(UTF_8);
    List<String> expected = recordsOf(bytes);
    Reading reading = Loads.reading(folder, bytes, XmlLimits.DEFAULT);
    for (long splitSize = 1; splitSize < 2L * bytes.length; splitSize += 1 + splitSize / 2) {
      Loads result = new Loads(reading, WHOLE_RECORDS, splitSize);
      assertThat(result.findings.failure()).as(document.text()).isNull();
      assertThat(result.rejects).as(document.text()).isEmpty();
      assertThat(described(result)).as(document.text()).isEqualTo(expected);
      assertThat(result.loaded.stream().map(Loads.Loaded::place))
          .as(document.text())
          .isEqualTo(document.places());
      assertThat(result.splits).isBetween(splitSize == 1 ? expected.size() : 1, expected.size());
    }
  }

  @Property(seed = "3", tries = 5000)
  void damageIsAlwaysReportedAndIsTheSameForEverySplitSize(@ForAll long seed) throws Exception {
    byte[] bytes = damage(new Documents(seed).text().getBytes(UTF_8), new Random(seed));
    String shown = new String(bytes, UTF_8);
    Reading reading = Loads.reading(folder, bytes, XmlLimits.DEFAULT);
    Loads whole = new Loads(reading, WHOLE_RECORDS, Long.MAX_VALUE);
    // The splits of a compressed source carry their bytes.
    Loads cut =
        seed % 4 == 0
            ? new Loads(
                Loads.reading(folder, Loads.gzip(bytes), XmlLimits.DEFAULT),
                WHOLE_RECORDS,
                1 + (seed & 31))
            : new Loads(reading, WHOLE_RECORDS, 1);
    assertThat(cut.loaded).as(shown).isEqualTo(whole.loaded);
    assertThat(cut.rejects).as(shown).isEqualTo(whole.rejects);
    assertThat(cut.findings.failure()).as(shown).isEqualTo(whole.findings.failure());
    if (whole.rejects.isEmpty() && whole.findings.failure() == null && !hasHarmlessStart(shown)) {
      assertThat(new Checker().check(XmlInput.of(bytes)).problems())
          .as(shown)
          .allMatch(
              problem -> problem.fault().problem().matches(".*(second root|not written in it).*"));
      // The JDK also refuses several roots, "UTF8", version 1.2, and "&;" in an entity that is
      // never used.
      List<String> expected = recordsOf(bytes);
      assumeThat(expected.toString())
          .doesNotContainPattern("Invalid encoding name|XML version|following the root");
      assumeThat(shown).doesNotContainPattern("<!ENTITY e \"[^\"]*&;");
      assertThat(described(whole)).as(shown).isEqualTo(expected);
    }
  }

  private static boolean hasHarmlessStart(String text) {
    return text.matches("(?s)\\s+<\\?xml .*");
  }

  private static byte[] damage(byte[] bytes, Random random) {
    int at = random.nextInt(bytes.length);
    ByteArrayOutputStream damaged = new ByteArrayOutputStream();
    damaged.write(bytes, 0, at);
    switch (random.nextInt(8)) {
      case 0 -> at = bytes.length;
      case 1 -> damaged.write(random.nextInt(0x80, 0x100));
      case 2, 3 -> at = Math.min(bytes.length, at + random.nextInt(1, 4));
      default -> damaged.writeBytes(DAMAGE.get(random.nextInt(DAMAGE.size())).getBytes(UTF_8));
    }
    damaged.write(bytes, at, bytes.length - at);
    return damaged.toByteArray();
  }

  private static List<String> described(Loads result) throws Exception {
    List<String> described = new ArrayList<>();
    for (Object xml : result.column("xml")) {
      described.add(xml instanceof String text ? describe(parse(text.getBytes(UTF_8))) : "");
    }
    return described;
  }

  private static List<String> recordsOf(byte[] document) throws Exception {
    List<String> records = new ArrayList<>();
    try {
      collect(parse(document), records);
    } catch (SAXException e) {
      records.add("malformed: " + e.getMessage());
    }
    return records;
  }

  private static void collect(Node parent, List<String> records) {
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element && child.getLocalName().equals("item")) {
        // An empty element is null as XML.
        records.add(describe(child).replaceFirst("^\\{[^}]*}item\\[]\\(\\)$", ""));
      } else {
        collect(child, records);
      }
    }
  }

  private static String describe(Node node) {
    if (!(node instanceof Element)) {
      return node instanceof Text ? node.getNodeValue() : "";
    }
    Set<String> attributes = new TreeSet<>();
    for (int i = 0; i < node.getAttributes().getLength(); i++) {
      Node attribute = node.getAttributes().item(i);
      if (!XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
        attributes.add(name(attribute) + "=" + attribute.getNodeValue());
      }
    }
    StringBuilder text = new StringBuilder(name(node) + attributes + "(");
    for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
      text.append(describe(child));
    }
    return text + ")";
  }

  private static String name(Node node) {
    return "{" + node.getNamespaceURI() + "}" + node.getLocalName();
  }

  private static Element parse(byte[] xml) throws Exception {
    DocumentBuilder builder = DocumentBuilderFactory.newDefaultNSInstance().newDocumentBuilder();
    builder.setErrorHandler(new DefaultHandler());
    return builder.parse(new InputSource(new ByteArrayInputStream(xml))).getDocumentElement();
  }
}
