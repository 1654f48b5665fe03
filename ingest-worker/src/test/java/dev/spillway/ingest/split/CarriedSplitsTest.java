package dev.spillway.ingest.split;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.common.message.Reject;
import dev.spillway.ingest.Loads;
import dev.spillway.ingest.mapping.Mapping;
import dev.spillway.xml.option.XmlLimits;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The splits of sources in which a worker cannot start. */
class CarriedSplitsTest {
  private static final Mapping MAPPING =
      Loads.items("attributes: {v: v, head: ../head, tail: ../tail, end: /list/end}");

  private static String document(String inLastItem) {
    StringBuilder xml = new StringBuilder("<list>");
    for (int group = 0; group < 12; group++) {
      xml.append("<g><head>h" + group + "</head>");
      for (int item = 0; item < group; item++) {
        xml.append("<item><v>é" + group + "." + item + "</v></item>\n");
      }
      xml.append(
          "<other>"
              + "<x>no record</x>".repeat(4 * group)
              + "</other><tail>t"
              + group
              + "</tail></g>");
    }
    return xml
        + "<g><item>"
        + inLastItem
        + "</item></g><g><item><v>last</v></item></g><end>E</end></list>";
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 70, 300})
  void gzipAndUtf16AreCutAndGiveTheRowsOfThePlainSource(int splitSize, @TempDir Path folder)
      throws IOException {
    String xml = document("<v>x</v>");
    Loads whole = load(folder, xml.getBytes(UTF_8), XmlLimits.DEFAULT, Long.MAX_VALUE);
    assertThat(whole.column("tail")).hasSize(68).contains("t1", "t11");
    for (byte[] stored :
        List.of(Loads.gzip(xml.getBytes(UTF_8)), xml.getBytes(StandardCharsets.UTF_16))) {
      Loads cut = load(folder, stored, XmlLimits.DEFAULT, splitSize);
      assertThat(cut.findings.failure()).isNull();
      assertThat(cut.splits).isGreaterThan(8);
      assertThat(cut.loaded.stream().map(Loads.Loaded::row))
          .isEqualTo(whole.loaded.stream().map(Loads.Loaded::row).toList());
    }
  }

  @Test
  void aRecordThatIsTooLargeForMemoryOrForTheLimitsCostsNoOther(@TempDir Path folder)
      throws IOException {
    XmlLimits usual = XmlLimits.DEFAULT;
    XmlLimits tight =
        new XmlLimits(
            usual.depth(),
            usual.nameLength(),
            usual.attributes(),
            usual.attributeSize(),
            usual.entityRatio(),
            usual.textSize(),
            1 << 20);
    for (String large :
        List.of("<v>kept</v><!--" + "c".repeat(6 << 20) + "-->", "<a/>".repeat(3 << 20))) {
      byte[] xml = document(large).getBytes(UTF_8);
      Loads whole = load(folder, xml, tight, Long.MAX_VALUE);
      Loads cut = load(folder, Loads.gzip(xml), tight, 300);
      assertThat(cut.column("v")).endsWith("last").hasSize(large.contains("kept") ? 68 : 67);
      assertThat(cut.loaded).isEqualTo(whole.loaded);
      assertThat(cut.rejects.stream().map(Reject::message))
          .isEqualTo(whole.rejects.stream().map(Reject::message).toList());
      assertThat(folder.toFile().list()).containsExactly("in.xml");
    }
  }

  private static Loads load(Path folder, byte[] stored, XmlLimits limits, long splitSize)
      throws IOException {
    return new Loads(Loads.reading(folder, stored, limits), MAPPING, splitSize);
  }
}
