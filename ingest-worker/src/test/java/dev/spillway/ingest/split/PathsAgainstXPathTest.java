package dev.spillway.ingest.split;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.file.PrivateFiles;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.ingest.mapping.MappingReader;
import dev.spillway.xml.option.XmlLimits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.NodeList;

/**
 * The streaming paths find what the JDK's XPath finds in the whole document. The records are {@code
 * r}, the groups that may hold them {@code g1} and {@code g2}, and each value is in one place only.
 */
class PathsAgainstXPathTest {
  private static final List<String> RECORD_PATHS =
      List.of("//r", "/f/*/r", "//r[@k]", "//g1[@k='1']//r", "/f/g1[@k!='1']/*/r[@k!='0']");
  private static final List<String> CONDITIONS =
      List.of(
          "",
          "",
          "",
          "",
          "[1]",
          "[2]",
          "[@k]",
          "[@k='1']",
          "[@k!='1']",
          "[n='1']",
          "[n!='1']",
          "[n]",
          "[2][@k='1']",
          "[@k='1'][2]");

  private final XPath xpath = XPathFactory.newDefaultInstance().newXPath();
  private Random random;
  private int ids;

  @Property(seed = "17", tries = 250)
  void forAnyDocumentPathAndSplitSize(@ForAll long seed) throws Exception {
    random = new Random(seed);
    String xml = group("f", 0, true);
    String records = pick(RECORD_PATHS);
    // What a record path passes over is no record, and a wildcard would lead into it.
    boolean wildcards = records.equals("//r");
    List<String> paths = Stream.generate(() -> path(wildcards)).limit(4).toList();
    Mapping mapping =
        MappingReader.parse(
            "m.yaml",
            IntStream.range(0, paths.size())
                .mapToObj(i -> "p%d: {path: \"%s\", many: true}".formatted(i, paths.get(i)))
                .collect(
                    joining(
                        ", ",
                        "allow_empty: true\nrecords: [{path: \""
                            + records
                            + "\", category: r, attributes: {",
                        "}}]")));
    Document document =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(xml.getBytes(UTF_8)));
    List<Node> found = nodes(records, document);
    Path folder = Files.createTempDirectory("paths");
    try {
      List<List<Object>> expected = new ArrayList<>();
      for (String path : paths) {
        expected.add(new ArrayList<>());
        for (Node record : found) {
          expected.get(expected.size() - 1).add(values(path, (Element) record));
        }
      }
      // The size 0 stands for a compressed source.
      for (long splitSize : new long[] {0, 1, random.nextInt(50, 600), Long.MAX_VALUE}) {
        Loads loads =
            new Loads(
                Loads.reading(
                    folder, splitSize == 0 ? gzip(xml) : xml.getBytes(UTF_8), XmlLimits.DEFAULT),
                mapping,
                splitSize);

        assertThat(loads.findings.failure()).isNull();
        for (int i = 0; i < paths.size(); i++) {
          assertThat(loads.column("p" + i))
              .as("%s of %s at split size %d in %s", paths.get(i), records, splitSize, xml)
              .isEqualTo(expected.get(i));
        }
      }
    } finally {
      PrivateFiles.deleteTree(folder);
    }
  }

  /**
   * Outside its record a path sees neither records nor other groups, and what comes after only if
   * nothing came before.
   */
  private List<String> values(String path, Element record) throws Exception {
    if (!path.startsWith("..") && !path.startsWith("/")) {
      return nodes(path, record).stream().map(Node::getTextContent).toList();
    }
    Node view = record.getOwnerDocument().cloneNode(true);
    Node own = nodes("//*[@id='" + record.getAttribute("id") + "']", view).get(0);
    Node place = own.getOwnerDocument().createComment("");
    own.getParentNode().replaceChild(place, own);
    for (Node other : nodes("//r | //g1[not(.//comment())] | //g2[not(.//comment())]", view)) {
      other.getParentNode().removeChild(other);
    }
    List<Node> all = nodes(path, place);
    List<Node> before =
        all.stream()
            .filter(
                node ->
                    (place.compareDocumentPosition(
                                node instanceof org.w3c.dom.Attr attribute
                                    ? attribute.getOwnerElement()
                                    : node)
                            & Node.DOCUMENT_POSITION_PRECEDING)
                        != 0)
            .toList();
    return (before.isEmpty() ? all : before).stream().map(Node::getTextContent).toList();
  }

  private List<Node> nodes(String path, Node from) throws Exception {
    NodeList found = (NodeList) xpath.evaluate(path, from, XPathConstants.NODESET);
    return IntStream.range(0, found.getLength()).mapToObj(found::item).toList();
  }

  private String path(boolean wildcards) {
    String start = pick(List.of("", "", "../", "../", "../../", "../../../", "/f/", "/f/"));
    boolean inside = start.isEmpty();
    StringBuilder path = new StringBuilder(start);
    if (!inside && wildcards && random.nextInt(3) == 0) {
      path.append(start.equals("/f/") ? "g1" : "*")
          .append(pick(List.of("", "[n='1']")))
          .append('/');
    }
    for (int steps = random.nextInt(3); steps > 0; steps--) {
      path.append(
          (inside || wildcards) && random.nextInt(6) == 0 ? (path.isEmpty() ? ".//" : "/") : "");
      path.append(pick(inside || wildcards ? List.of("a", "b", "*") : List.of("a", "b")))
          .append(pick(CONDITIONS))
          .append('/');
      path.append(inside && random.nextInt(5) == 0 ? "../" : "");
    }
    return path + pick(List.of("v", "v", "@id"));
  }

  /**
   * A group with no record stands only among other groups, since nothing else tells it from a
   * header.
   */
  private String group(String name, int depth, boolean hasRecords) {
    boolean ofGroups = depth < 2 && random.nextInt(4) > depth;
    List<String> children = new ArrayList<>();
    for (int i = random.nextInt(5); i > 0; i--) {
      children.add(field(0));
    }
    for (int i = hasRecords ? random.nextInt(1, 4) : 0; i > 0; i--) {
      children.add(
          ofGroups
              ? group("g" + (depth + 1), depth + 1, i == 1 || random.nextInt(4) > 0)
              : element("r", field(0) + field(0) + field(0)));
    }
    Collections.shuffle(children, random);
    return element(name, String.join("\n", children));
  }

  private String field(int depth) {
    return switch (random.nextInt(depth < 2 ? 5 : 2)) {
      case 0 -> "<v>" + ++ids + "</v>";
      case 1 -> "<n>" + random.nextInt(2) + "</n>";
      default ->
          element(
              pick(List.of("a", "b")),
              Stream.generate(() -> field(depth + 1)).limit(random.nextInt(4)).collect(joining()));
    };
  }

  private String element(String name, String content) {
    return "<%s id='%d'%s>%s</%1$s>"
        .formatted(name, ++ids, pick(List.of("", " k='0'", " k='1'")), content);
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(text.getBytes(UTF_8));
    }
    return packed.toByteArray();
  }
}
