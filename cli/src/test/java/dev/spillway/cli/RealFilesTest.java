package dev.spillway.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.GZIPInputStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.w3c.dom.Text;
import org.xml.sax.InputSource;

class RealFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "pubmed.xml.gz, PubmedArticle, pubmed_article=177",
    "marc.xml, record, record=424",
    "map.osm, node|way|relation, node=10754 way=1616 relation=118",
    "discogs_releases.xml.gz, release, release=1000",
    "patents.xml, us-patent-grant, us_patent_grant=196",
    "enwiki.xml.bz2, page, page=206"
  })
  void withNoMappingEveryValueOfEveryRecordIsStoredInItsNode(
      String name, String recordNames, String counts) throws Exception {
    Path file = User.sample(name);
    User user = User.withServices(folder);
    User.Result load = user.run("load", file.toString(), "--set", "split.size=64KB");
    assertThat(load.status()).as(load.err()).isZero();

    SortedMap<Long, JsonNode> nodes = new TreeMap<>();
    for (String count : counts.split(" ", -1)) {
      String[] categoryAndCount = count.split("=", -1);
      List<JsonNode> rows =
          user.run(
                  "sql",
                  "--json",
                  "select n.job_offset as \"#offset\", n.extended_data as \"#data\", c.* from category."
                      + categoryAndCount[0]
                      + " c join spillway.node n on n.id = c.node_id")
              .json();
      assertThat(rows).hasSize(Integer.parseInt(categoryAndCount[1]));
      rows.forEach(
          row ->
              nodes.put(
                  row.get("#offset").asLong(),
                  ((ObjectNode) row).without(List.of("#offset", "node_id"))));
    }
    List<Element> records = recordsOf(file, recordNames);
    assertThat(nodes).hasSameSizeAs(records);
    Iterator<Element> inOrder = records.iterator();
    for (JsonNode node : nodes.values()) {
      Stored stored = new Stored();
      stored.add("", node);
      stored.assertHolds(inOrder.next());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      pubmed.xml.gz           | --mapping=pubmed    | pubmed_article=177 pubmed_article__authors=1620 pubmed_article__headings=1746
      marc.xml                | --mapping=marcxml   | marc_record=424 marc_record__datafields=12251
      map.osm                 | --mapping=osm       | osm_node=10754 osm_way=1616 osm_way__nodes=12405 osm_relation=118 osm_node:lat=325576.4464219
      enwiki.xml.bz2          | --mapping=mediawiki | wiki_page=206 wiki_page__revisions:length(text)=5733844
      discogs_releases.xml.gz | --sets              | release=1000 release__tracklist_track=9178
      """)
  void groupsLoadAsSets(String name, String option, String totals) {
    Path file = User.sample(name);
    User user = User.withServices(folder);
    User.Result load = user.run("load", file.toString(), option, "--set", "split.size=64KB");
    assertThat(load.status()).as(load.err()).isZero();
    for (String total : totals.split(" ", -1)) {
      String[] parts = total.split("[:=]", -1);
      assertThat(
              user.rows(
                  "select sum("
                      + (parts.length > 2 ? parts[1] : "1")
                      + ") from category."
                      + parts[0]))
          .as(total)
          .containsExactly("[" + parts[parts.length - 1] + "]");
    }
  }

  /** The values of one node. Each can answer for only one value of the source. */
  private static final class Stored {
    private final Map<String, Integer> values = new HashMap<>();
    private final StringBuilder markup = new StringBuilder();

    void add(String key, JsonNode json) {
      if (json.isContainerNode()) {
        json.forEachEntry(this::add);
        (json.isArray() ? json : List.<JsonNode>of()).forEach(item -> add("", item));
      } else if (key.equals("#xml")) {
        markup.append(
            json.asText()
                .replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&quot;", "\"")
                .replace("&amp;", "&"));
      } else if (!json.isNull()) {
        values.merge(
            json.isBigDecimal() ? json.decimalValue().toPlainString() : json.asText().trim(),
            1,
            Integer::sum);
      }
    }

    void assertHolds(Node node) {
      for (int i = 0; node.hasAttributes() && i < node.getAttributes().getLength(); i++) {
        if (!node.getAttributes().item(i).getNodeName().startsWith("xmlns")) {
          assertHolds(node.getAttributes().item(i).getNodeValue().trim());
        }
      }
      for (Node child = node.getFirstChild(); child != null; child = child.getNextSibling()) {
        if (child instanceof Text) {
          assertHolds(child.getNodeValue().trim());
        } else {
          assertHolds(child);
        }
      }
    }

    private void assertHolds(String value) {
      assertThat(
              value.isEmpty()
                  || values.merge(value, -1, Integer::sum) >= 0
                  || markup.indexOf(value) >= 0)
          .as("\"%s\" is stored", value)
          .isTrue();
    }
  }

  private static List<Element> recordsOf(Path file, String names) throws Exception {
    String text;
    try (InputStream in = Files.newInputStream(file)) {
      String name = file.toString();
      text =
          new String(
              (name.endsWith(".gz")
                      ? new GZIPInputStream(in)
                      : name.endsWith(".bz2")
                          ? new BZip2CompressorInputStream(new BufferedInputStream(in), true)
                          : in)
                  .readAllBytes(),
              UTF_8);
    }
    DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
    factory.setCoalescing(true);
    DocumentBuilder builder = factory.newDocumentBuilder();
    builder.setEntityResolver((publicId, systemId) -> new InputSource(new StringReader("")));
    List<Element> records = new ArrayList<>();
    for (String document : text.split("(?m)(?=^<\\?xml )", -1)) {
      collect(builder.parse(new InputSource(new StringReader(document))), names, records);
    }
    return records;
  }

  private static void collect(Node parent, String names, List<Element> records) {
    for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
      if (child instanceof Element element && element.getLocalName().matches(names)) {
        records.add(element);
      } else {
        collect(child, names, records);
      }
    }
  }
}
