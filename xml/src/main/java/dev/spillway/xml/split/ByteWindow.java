package dev.spillway.xml.split;

import dev.spillway.xml.decode.Words;
import dev.spillway.xml.fault.Place;
import dev.spillway.xml.parse.Fragment;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A cursor in a stream of bytes. The bytes since {@link #beginPiece} are the current piece. */
final class ByteWindow implements Fragment, Closeable {
  static final int END = -1;

  private static final int FIRST_SIZE = 64 << 10;
  private static final int LARGEST_SIZE = 4 << 20;

  private final InputStream source;
  private final Overflow overflow;
  private final LineCounter lines;
  private byte[] buffer = new byte[FIRST_SIZE];
  private long bufferOffset;
  private int start;
  private int position;
  private int limit;
  private boolean drained;
  private long pieceOffset;
  private Place piecePlace;
  private long pieceBrackets;
  private long damagedTagEnd = -1;
  private boolean overflowed;
  private boolean keeping = true;

  /** Creates a window on a stream that begins at this offset and place of its source. */
  ByteWindow(
      InputStream source,
      long offset,
      Place place,
      long bracketsBefore,
      Charset charset,
      Overflow overflow) {
    this.source = source;
    this.overflow = overflow;
    this.lines = new LineCounter(place, bracketsBefore, charset);
    this.bufferOffset = offset;
    this.pieceOffset = offset;
    this.piecePlace = place;
  }

  void use(Charset charset) {
    lines.use(charset);
  }

  void beginPiece() throws IOException {
    lines.pass(buffer, start, position);
    start = position;
    pieceOffset = end();
    piecePlace = lines.place();
    pieceBrackets = lines.brackets();
    if (overflowed) {
      overflow.close();
      overflowed = false;
    }
    keeping = true;
  }

  /** Gives up on the rest of a piece that will be refused for what it already holds. */
  void keepNoMore() {
    keeping = !overflowed;
  }

  /** Whether {@link #open} gives all of the piece. */
  boolean isWhole() {
    return keeping;
  }

  /** Notes that a damaged tag ends at the cursor. */
  void endDamagedTag() throws IOException {
    damagedTagEnd = peek(0) == '<' ? end() : -1;
  }

  @Override
  public boolean endsAtNextTag() {
    return damagedTagEnd == end();
  }

  /** How many "<" come before the piece. */
  long bracketsBefore() {
    return pieceBrackets;
  }

  long offset() {
    return pieceOffset;
  }

  /** The offset of the cursor. */
  long end() {
    return bufferOffset + position;
  }

  @Override
  public Place place() {
    return piecePlace;
  }

  @Override
  public long length() {
    return end() - pieceOffset;
  }

  @Override
  public byte @Nullable [] array() {
    return overflowed ? null : buffer;
  }

  @Override
  public int start() {
    return start;
  }

  @Override
  public InputStream open() throws IOException {
    if (!overflowed) {
      return new ByteArrayInputStream(buffer, start, position - start);
    }
    evict();
    return overflow.open(pieceOffset, end());
  }

  /** The byte so far ahead of the cursor, from 0 to 255, or {@link #END}. */
  int peek(int ahead) throws IOException {
    while (position + ahead >= limit) {
      if (!fill()) {
        return END;
      }
    }
    return buffer[position + ahead] & 0xFF;
  }

  boolean isAt(int ahead, byte[] text) throws IOException {
    for (int i = 0; i < text.length; i++) {
      if (peek(ahead + i) != (text[i] & 0xFF)) {
        return false;
      }
    }
    return true;
  }

  /** Copies bytes that have been peeked at. */
  byte[] ahead(int from, int to) {
    return Arrays.copyOfRange(buffer, position + from, position + to);
  }

  /** Passes bytes that have been peeked at. */
  void skip(int count) {
    position += count;
  }

  /** Moves to the next such character, or else to the end, and says whether it was found. */
  boolean seek(int ascii) throws IOException {
    while ((position = Words.indexOf(buffer, position, limit, ascii)) == limit) {
      if (!fill()) {
        return false;
      }
    }
    return true;
  }

  /** Moves past the next such text, or else to the end, and says whether it was found. */
  boolean skipPast(byte[] text) throws IOException {
    for (; seek(text[0]); position++) {
      if (isAt(0, text)) {
        position += text.length;
        return true;
      }
    }
    return false;
  }

  @Override
  public void close() throws IOException {
    try (source) {
      overflow.close();
    }
  }

  private boolean fill() throws IOException {
    if (drained) {
      return false;
    } else if (limit == buffer.length) {
      makeRoom();
    }
    int read = source.read(buffer, limit, buffer.length - limit);
    drained = read < 0;
    limit += Math.max(0, read);
    return !drained;
  }

  private void makeRoom() throws IOException {
    byte[] target = buffer;
    if (limit - start > buffer.length / 2) {
      if (buffer.length < LARGEST_SIZE || limit - position > buffer.length / 2) {
        target = new byte[2 * buffer.length];
      } else {
        evict();
      }
    }
    System.arraycopy(buffer, start, target, 0, limit - start);
    buffer = target;
    bufferOffset += start;
    position -= start;
    limit -= start;
    start = 0;
  }

  private void evict() throws IOException {
    if (keeping) {
      overflow.keep(buffer, start, position);
    }
    lines.pass(buffer, start, position);
    start = position;
    overflowed = true;
  }
}
