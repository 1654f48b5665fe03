package dev.spillway.xml.decode;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Decodes bytes, and marks each invalid unit with a lone low surrogate that holds its first byte.
 * No valid text has one, so a later step can report the fault at its place and go on.
 */
public final class StrictDecoder extends Reader {
  private static final char MARK = '\uDC00';

  private final InputStream source;
  private final CharsetDecoder decoder;
  private final ByteBuffer bytes;
  private final CharBuffer chars;
  private final int unit;
  private boolean drained;
  private boolean flushed;

  public StrictDecoder(InputStream source, Charset charset, int bufferSize) {
    this.source = source;
    this.decoder = charset.newDecoder();
    this.unit = charset.name().contains("UTF-32") ? 4 : charset.name().contains("UTF-16") ? 2 : 1;
    this.bytes = ByteBuffer.allocate(Math.max(16, bufferSize)).flip();
    this.chars = CharBuffer.allocate(Math.max(16, bufferSize)).flip();
  }

  /** The byte that a lone surrogate marks as invalid. */
  public static int markedByte(int loneSurrogate) {
    return loneSurrogate & 0xFF;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    while (!chars.hasRemaining()) {
      if (flushed) {
        return -1;
      }
      decodeMore();
    }
    int count = Math.min(length, chars.remaining());
    chars.get(target, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }

  private void decodeMore() throws IOException {
    chars.clear();
    try {
      CoderResult result = decoder.decode(bytes, chars, drained);
      if (result.isError() && chars.hasRemaining()) {
        chars.put((char) (MARK | (bytes.get() & 0xFF)));
        // The rest of a bad sequence may be markup, so only one unit of it is passed.
        bytes.position(bytes.position() + Math.min(unit, result.length()) - 1);
      } else if (result.isUnderflow() && chars.position() == 0) {
        if (drained) {
          decoder.flush(chars);
          flushed = true;
        } else {
          readMore();
        }
      }
    } finally {
      chars.flip();
    }
  }

  private void readMore() throws IOException {
    bytes.compact();
    try {
      int read = source.read(bytes.array(), bytes.position(), bytes.remaining());
      drained = read < 0;
      bytes.position(bytes.position() + Math.max(0, read));
    } finally {
      bytes.flip();
    }
  }
}
