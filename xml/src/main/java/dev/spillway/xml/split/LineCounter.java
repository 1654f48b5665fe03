package dev.spillway.xml.split;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.xml.decode.Words;
import dev.spillway.xml.fault.Place;
import java.nio.charset.Charset;

/** Follows line and column through bytes. LF, CR and CRLF each end a line. */
final class LineCounter {
  private long line;
  private long column;
  private long brackets;
  private boolean afterReturn;
  private boolean utf8;

  LineCounter(Place start, long bracketsBefore, Charset charset) {
    this.brackets = bracketsBefore;
    this.line = start.line();
    this.column = start.column();
    use(charset);
  }

  void use(Charset charset) {
    utf8 = charset.equals(UTF_8);
  }

  Place place() {
    return new Place(line, column);
  }

  /** How many "<" have been passed. */
  long brackets() {
    return brackets;
  }

  void pass(byte[] bytes, int from, int to) {
    if (from == to) {
      return;
    }
    long ends = 0;
    long opening = 0;
    long returns = 0;
    int i = from;
    for (; i <= to - 8; i += 8) {
      long word = Words.at(bytes, i);
      ends += Long.bitCount(Words.equalTo(word, '\n'));
      opening += Long.bitCount(Words.equalTo(word, '<'));
      returns |= Words.firstEqualTo(word, '\r');
    }
    for (; i < to; i++) {
      ends += bytes[i] == '\n' ? 1 : 0;
      opening += bytes[i] == '<' ? 1 : 0;
      returns |= bytes[i] == '\r' ? 1 : 0;
    }
    ends += returns == 0 ? 0 : returnsWithoutFeed(bytes, from, to);
    ends -= afterReturn && bytes[from] == '\n' ? 1 : 0;
    brackets += opening;
    int lineStart = from;
    if (ends > 0 || bytes[from] == '\n') {
      lineStart = to;
      while (bytes[lineStart - 1] != '\n' && bytes[lineStart - 1] != '\r') {
        lineStart--;
      }
      line += ends;
      column = 1;
    }
    column += characters(bytes, lineStart, to);
    afterReturn = bytes[to - 1] == '\r';
  }

  private static int returnsWithoutFeed(byte[] bytes, int from, int to) {
    int count = 0;
    for (int at = from; (at = Words.indexOf(bytes, at, to, '\r')) < to; ) {
      count += ++at == to || bytes[at] != '\n' ? 1 : 0;
    }
    return count;
  }

  private int characters(byte[] bytes, int from, int to) {
    int count = to - from;
    if (utf8) {
      int i = from;
      for (; i <= to - 8; i += 8) {
        long word = Words.at(bytes, i);
        count -= Long.bitCount(word & ~(word << 1) & Words.TOP_BITS);
      }
      for (; i < to; i++) {
        count -= (bytes[i] & 0xC0) == 0x80 ? 1 : 0;
      }
    }
    return count;
  }
}
