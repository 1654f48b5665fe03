package dev.spillway.ingest.infer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.row.Attribute;
import dev.spillway.common.row.AttributeType;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InferenceTest {
  @TempDir Path folder;

  private Mapping infer(String xml) throws IOException {
    return infer(xml, 1);
  }

  private Mapping infer(String xml, int threads) throws IOException {
    return new Inference(
            Loads.reading(folder, xml.getBytes(UTF_8), XmlLimits.DEFAULT),
            Hints.NONE,
            StoredTypes.NONE,
            threads,
            bytes -> {})
        .infer()
        .mapping();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      <rss><channel><title>t</title><cat>a</cat><cat>b</cat><item><t>1</t></item><item><t>2</t></item></channel></rss> | /rss/channel/item=item
      <db><users><row a='1'/><row a='2'/></users><Orders><row b='1'/><row b='2'/></Orders></db> | /db/users/row=users /db/Orders/row=orders
      <products><product><tag>a</tag><tag>b</tag></product></products>                          | /products/product=product
      <invoice><no>1</no><to>someone</to></invoice>                                             | /invoice=invoice
      <log at='1'/><log at='2'/>                                                                | /log=log
      <l><i a='1'/><i a='2'/></l><l><i a='3'/></l>                                              | /l/i=i
      <c><h>x</h><p a='1'/><p a='2'/><p a='3'/><p a='4'/><p a='5'/><p a='6'/></c><c><h>y</h></c> | /c/p=p
      <ch xmlns:i='u'><image><u>1</u></image><i:image h='1'/><item a='1'/><item a='2'/></ch>    | /ch/item=item
      <catalog><!-- none today --></catalog>                                                    | /*/*=catalog
      <list><v>1</v><v>2</v></list>                                                             | /list/v=v
      <list><item><v>a<br>b</v></item><item><v>c</v></item></list>                              | /list/item=item
      """)
  void theRepeatingElementsAreTheRecords(String xml, String expected) throws IOException {
    assertThat(
            infer(xml).records().stream()
                .map(record -> record.path().text() + "=" + record.category())
                .collect(joining(" ")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "1, -2, integer",
    "1, 2.50, decimal",
    "1, 9223372036854775808, decimal",
    "1, -0, text",
    "1, +2, text",
    "1, 1e3, text",
    "1.0, 1., text",
    "true, false, boolean",
    "true, True, text",
    "2024-02-29, 1999-03-00, text",
    "2024-02-29T01:02:03Z, 2024-02-29T01:02:03.500Z, timestamp",
    "2024-02-29T01:02:03Z, 2024-02-29T01:02:03+01:00, text"
  })
  void aFieldGetsATypeOnlyIfEveryValuePrintsBack(String first, String second, String type)
      throws IOException {
    Mapping mapping = infer("<l><i v='" + first + "'/><i v=''/><i v='" + second + "'/></l>");
    assertThat(mapping.kinds().get(0).attributes().get(0).type().label()).isEqualTo(type);
  }

  @Test
  void pathsThatWouldShareANameAreToldApartWhateverTheirOrder() throws IOException {
    for (String fields :
        List.of(
            "<id>1</id><ID>2</ID><a><b>3</b></a><a_b>4</a_b>",
            "<a_b>4</a_b><a><b>3</b></a><ID>2</ID><id>1</id>")) {
      Mapping mapping = infer("<l><i id='0'>" + fields + "</i><i/></l>");
      assertThat(mapping.records().get(0).fields())
          .extracting(field -> field.attribute().name() + "=" + field.path().text())
          .containsExactlyInAnyOrder("id=id", "id_2=ID", "id_3=@id", "a_b=a_b", "a_b_2=a/b");
    }
  }

  @Test
  void aKeyIsSuggestedAndNeverGuessed() throws IOException {
    Mapping mapping = infer("<l><i kind='a' t='x' id='1'/><i kind='a' t='y' id='2'/></l>");
    assertThat(mapping.records().get(0).key()).isEmpty();
    assertThat(mapping.text()).contains("# key: \"@id\"");
  }

  @Test
  void ofVeryManyPathsTheCommonestBecomeColumns() throws IOException {
    String rare =
        IntStream.range(0, 2000).mapToObj(i -> "<f" + i + ">x</f" + i + ">").collect(joining());
    Mapping mapping =
        infer("<l><i>" + rare + "<common>1</common></i><i><common>2</common></i></l>");
    assertThat(mapping.kinds().get(0).attributes())
        .hasSize(Layout.MOST_COLUMNS)
        .extracting(Attribute::name)
        .contains("common");
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 100_000})
  void severalThreadsInferWhatOneDoes(int recordSize) throws IOException {
    int records = (int) (3 * ObservedShapes.SPLIT_SIZE / recordSize);
    StringBuilder xml = new StringBuilder("<l><head>h</head>");
    for (int i = 0; i < records; i++) {
      boolean last = i == records - 1;
      xml.append(
              "<i again='"
                  + (last ? 0 : i)
                  + "' id='"
                  + i
                  + "'><n>"
                  + (last ? "1.5" : "1")
                  + "</n>")
          .append(i == records / 2 ? "<rare>true</rare><n>2</n>" : i == 7 ? "&" : "")
          .append("<t>" + "x".repeat(recordSize - 60) + "</t></i>");
    }
    String source = xml + "<other a='1'/><other a='2'/></l>";

    Mapping mapping = infer(source, 3);

    assertThat(mapping.text()).isEqualTo(infer(source, 1).text());
    assertThat(mapping.kinds().get(0).attributes())
        .contains(
            Attribute.scalar("n", AttributeType.DECIMAL, true),
            Attribute.scalar("rare", AttributeType.BOOLEAN, false));
  }

  @Test
  void aSplitWithTooManyNewPathsStillHasItsSayOnTheKnownOnes() throws IOException {
    String filler = "<i><pad>" + "x".repeat(1 << 20) + "</pad></i>";
    String rare = IntStream.range(0, 50_000).mapToObj(i -> "<f" + i + "/>").collect(joining());
    String xml =
        "<l>"
            + "<i><zip>1</zip></i>".repeat(3)
            + filler.repeat((int) (ObservedShapes.SPLIT_SIZE >> 20))
            + "<i>"
            + rare
            + "</i><i><zip>AB1</zip></i></l>";

    assertThat(infer(xml, 2).kinds().get(0).attributes())
        .contains(Attribute.scalar("zip", AttributeType.TEXT, false));
  }
}
