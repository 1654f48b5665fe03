package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class Bzip2BlocksTest {
  private static final byte[] FIRST = text(1, 1_200_000);

  /** Its one block is longer than a decoder works ahead. */
  private static final byte[] SECOND = "a".repeat(3_000_000).getBytes(UTF_8);

  private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
  private final byte[] whole =
      ByteBuffer.allocate(FIRST.length + SECOND.length).put(FIRST).put(SECOND).array();

  Bzip2BlocksTest() throws IOException {
    for (byte[] stream : List.of(FIRST, new byte[0], SECOND)) {
      try (OutputStream out = new BZip2CompressorOutputStream(packed, 1)) {
        out.write(stream);
      }
      packed.write(new byte[stream.length % 7]);
    }
  }

  private static byte[] text(long seed, int length) {
    Random random = new Random(seed);
    byte[] text = new byte[length];
    for (int i = 0; i < length; i++) {
      text[i] = (byte) ('a' + random.nextInt(9));
    }
    return text;
  }

  private static InputStream usual(byte[] packed) {
    return Compression.BZIP2.decompress(new BufferedInputStream(new ByteArrayInputStream(packed)));
  }

  /** A hash of the bytes that it gives, and how it ends. */
  private static String outcome(InputStream content) {
    ByteArrayOutputStream read = new ByteArrayOutputStream();
    String end = "whole";
    try (content) {
      content.transferTo(read);
    } catch (IOException e) {
      end = e.getMessage();
    }
    return read.size() + " " + Arrays.hashCode(read.toByteArray()) + " " + end;
  }

  @Test
  void soundStreamsNeverNeedTheUsualDecoder() throws IOException {
    try (InputStream blocks =
        new Bzip2Blocks(
            new ByteArrayInputStream(packed.toByteArray()),
            () -> {
              throw new AssertionError("it started again");
            })) {
      assertThat(Arrays.mismatch(blocks.readAllBytes(), whole)).isEqualTo(-1);
    }
  }

  @Test
  void damagedDataGivesTheBytesAndTheErrorOfTheUsualDecoder() {
    Random random = new Random(2);
    for (int round = 0; round < 9; round++) {
      int at = round < 6 ? random.nextInt(packed.size()) : packed.size() - 3 * round;
      byte[] damaged = Arrays.copyOf(packed.toByteArray(), round % 3 == 0 ? at : packed.size() + 1);
      if (round % 3 > 0) {
        damaged[round % 3 == 1 ? at : packed.size()] ^= 4;
      }
      assertThat(outcome(new Bzip2Blocks(new ByteArrayInputStream(damaged), () -> usual(damaged))))
          .isEqualTo(outcome(usual(damaged)))
          .doesNotEndWith("whole");
    }
  }

  @Test
  void aSourceThatIsReadAgainIsDecodedOnce(@TempDir Path folder) throws IOException {
    Path file = Files.write(folder.resolve("in.bz2"), packed.toByteArray());
    try (Source source = new Rereadable(FileSource.of("in.bz2", file))) {
      Rereadable.expect(source, () -> Files.createTempFile(folder, "copy", ""));
      String first = outcome(Content.open(source, bytes -> {}));
      Files.delete(file);
      assertThat(outcome(Content.open(source, bytes -> {})))
          .isEqualTo(first)
          .isEqualTo(outcome(new ByteArrayInputStream(whole)));
    }
    assertThat(folder).isEmptyDirectory();
  }
}
