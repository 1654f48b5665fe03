package dev.spillway.xml.inspect;

import dev.spillway.xml.fault.Place;
import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;

/** Reads characters with some look-ahead, and knows the place of the next one. */
final class CharCursor {
  static final int END = -1;

  private final Reader source;
  private char[] buffer;
  private int position;
  private int limit;
  private long before;
  private long line;
  private long column;
  private boolean afterReturn;

  CharCursor(Reader source, Place start, int bufferSize) {
    this.source = source;
    this.buffer = new char[Math.max(16, bufferSize)];
    this.line = start.line();
    this.column = start.column();
  }

  /**
   * Returns a table for {@link #copyPlain} that stops at these characters and all forbidden ones.
   */
  static boolean[] stopsAt(String characters) {
    boolean[] stops = new boolean[0xA0];
    for (int c = 0; c < stops.length; c++) {
      stops[c] = (c < ' ' && c != '\t') || c >= 0x7F || characters.indexOf(c) >= 0;
    }
    return stops;
  }

  Place place() {
    return new Place(line, column);
  }

  /** How many characters have been passed. */
  long passed() {
    return before + position;
  }

  int peek() throws IOException {
    return peek(0);
  }

  int peek(int ahead) throws IOException {
    return position + ahead < limit || fill(ahead) ? buffer[position + ahead] : END;
  }

  boolean isAt(String text) throws IOException {
    for (int i = 0; i < text.length(); i++) {
      if (peek(i) != text.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** The next characters, which must have been peeked at. */
  String ahead(int from, int to) {
    return new String(buffer, position + from, to - from);
  }

  /** Passes characters that have been peeked at. */
  void skip(int count) {
    for (int i = 0; i < count; i++) {
      char c = buffer[position++];
      if (c == '\n' || c == '\r') {
        line += c == '\n' && afterReturn ? 0 : 1;
        column = 1;
      } else if (!Character.isHighSurrogate(c)) {
        column++;
      }
      afterReturn = c == '\r';
    }
  }

  /** Copies characters that have been peeked at. */
  void copy(int count, StringBuilder out) {
    out.append(buffer, position, count);
    skip(count);
  }

  /**
   * Copies the buffered characters up to one that needs a closer look, and says if there were any.
   */
  boolean copyPlain(boolean[] stops, StringBuilder out) {
    int end = position;
    while (end < limit) {
      char c = buffer[end];
      if (c < stops.length ? stops[c] : c >= Character.MIN_SURROGATE) {
        break;
      }
      end++;
    }
    if (end == position) {
      return false;
    }
    out.append(buffer, position, end - position);
    column += end - position;
    position = end;
    afterReturn = false;
    return true;
  }

  private boolean fill(int ahead) throws IOException {
    System.arraycopy(buffer, position, buffer, 0, limit - position);
    before += position;
    limit -= position;
    position = 0;
    if (ahead >= buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * ahead);
    }
    while (limit <= ahead) {
      int read = source.read(buffer, limit, buffer.length - limit);
      if (read < 0) {
        return false;
      }
      limit += read;
    }
    return true;
  }
}
