package dev.spillway.ingest.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.spillway.common.value.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** A compressed source that is large enough to be decompressed on a thread of its own. */
class ContentTest {
  private final byte[] content = new byte[3 << 20];
  private final byte[] packed;

  ContentTest() throws IOException {
    new Random(1).nextBytes(content);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    packed = bytes.toByteArray();
  }

  private static Source source(byte[] bytes) {
    return new MessageSource("in.gz", Bytes.of(bytes));
  }

  @Test
  void itsReaderGetsEveryByteAndHearsOfTheProgressItself() throws IOException {
    Map<Thread, Long> told = new ConcurrentHashMap<>();

    try (InputStream in =
        Content.open(
            source(packed), bytes -> told.merge(Thread.currentThread(), bytes, Long::sum))) {
      assertThat(in.readAllBytes()).isEqualTo(content);
    }

    assertThat(told).isEqualTo(Map.of(Thread.currentThread(), (long) packed.length));
  }

  @Test
  void whatComesBeforeACutIsReadBeforeItFails() throws IOException {
    ByteArrayOutputStream read = new ByteArrayOutputStream();

    try (InputStream in = Content.open(source(Arrays.copyOf(packed, 2_000_000)), bytes -> {})) {
      assertThatThrownBy(() -> in.transferTo(read))
          .hasMessageContaining("the gzip data is cut off");
    }

    assertThat(read.size()).isGreaterThan(1_999_000);
    assertThat(read.toByteArray()).isEqualTo(Arrays.copyOf(content, read.size()));
  }

  @Test
  void closingItEarlyEndsTheThread() throws IOException {
    try (InputStream in = Content.open(source(packed), bytes -> {})) {
      assertThat(in.readNBytes(10)).isEqualTo(Arrays.copyOf(content, 10));
    }

    await()
        .until(
            () ->
                Thread.getAllStackTraces().keySet().stream()
                    .noneMatch(thread -> thread.getName().equals("decompressor")));
  }
}
