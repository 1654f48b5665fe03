package dev.spillway.xml.spill;

import dev.spillway.xml.decode.Utf8;
import java.util.Arrays;

/** Gathers the pieces of a text as UTF-8. A surrogate pair may be divided between two pieces. */
public final class Utf8Buffer {
  private static final int USUAL_SIZE = 16 << 10;

  private byte[] bytes = new byte[USUAL_SIZE];
  private int size;
  private char highSurrogate;

  /** The buffer itself, valid until the next append. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  /** Empties the buffer, and lets go of the room that a rare large text took. */
  public void clear() {
    size = 0;
    if (bytes.length > 64 * USUAL_SIZE) {
      bytes = new byte[USUAL_SIZE];
    }
  }

  public void append(char[] text, int start, int length) {
    reserve(3 * length + 1);
    byte[] target = bytes;
    int at = size;
    for (int i = start; i < start + length; i++) {
      char c = text[i];
      if (c < 0x80) {
        target[at++] = (byte) c;
      } else {
        at = encode(c, at);
      }
    }
    size = at;
  }

  public void append(String text) {
    reserve(3 * text.length() + 1);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < 0x80) {
        bytes[size++] = (byte) c;
      } else {
        size = encode(c, size);
      }
    }
  }

  private int encode(char c, int from) {
    if (Character.isHighSurrogate(c)) {
      highSurrogate = c;
      return from;
    }
    int codePoint = Character.isLowSurrogate(c) ? Character.toCodePoint(highSurrogate, c) : c;
    return Utf8.encode(codePoint, bytes, from);
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length + bytes.length / 2));
    }
  }
}
