package dev.spillway.xml.split;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spillway.xml.fault.Place;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LargeOffsetsTest {
  @ParameterizedTest
  @CsvSource({"'\n', 2200000001, 4", "' ', 1, 2200000007"})
  void linesAndColumnsAreRightPastTwoGigabytes(char filler, long line, long column) {
    byte[] block = new byte[1_000_000];
    Arrays.fill(block, (byte) filler);
    LineCounter counter = new LineCounter(new Place(1, 4), 0, UTF_8);
    for (int i = 0; i < 2200; i++) {
      counter.pass(block, 0, block.length);
    }
    byte[] last = "é🙂>".getBytes(UTF_8);
    counter.pass(last, 0, last.length);
    assertThat(counter.place()).isEqualTo(new Place(line, column));
  }
}
