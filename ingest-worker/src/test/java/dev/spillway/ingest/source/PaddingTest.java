package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spillway.common.value.Bytes;
import dev.spillway.ingest.OwnSources;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What follows a compressed stream. */
class PaddingTest {
  private static byte[] packed(String kind, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(kind, bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static String read(byte[]... parts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(bytes::writeBytes);
    return OwnSources.text(new MessageSource("in", Bytes.of(bytes.toByteArray())));
  }

  @ParameterizedTest
  @CsvSource({"gz, 0", "gz, 1", "gz, 100000", "bzip2, 0", "bzip2, 3", "bzip2, 100000", "xz, 10240"})
  void zerosAfterAndBetweenStreamsArePassed(String kind, int zeros) throws IOException {
    byte[] padding = new byte[zeros];

    assertThat(read(packed(kind, "<a>"), padding, packed(kind, ""), packed(kind, "</a>"), padding))
        .isEqualTo("<a></a>");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "xz", "zstd"})
  void otherBytesAndAStreamThatIsCutOffAreNotLost(String kind) throws IOException {
    byte[] whole = packed(kind, "<a/>");
    for (byte[] rest :
        new byte[][] {
          "<b>more records</b>".getBytes(UTF_8),
          {1},
          Arrays.copyOf(whole, 1),
          Arrays.copyOf(whole, 12)
        }) {
      for (int zeros : new int[] {0, 40_000}) {
        assertThatThrownBy(() -> read(whole, new byte[zeros], rest))
            .hasMessageMatching("(?s)the \\w+ data .*\nCheck that the file.*");
      }
    }
  }
}
