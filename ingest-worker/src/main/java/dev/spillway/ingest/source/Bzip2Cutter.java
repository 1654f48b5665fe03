package dev.spillway.ingest.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Cuts bzip2 data into its blocks, and makes a stream of each that can be decoded alone. Blocks
 * start at any bit, and are known only by a mark of 48 bits. The mark may also occur by chance
 * inside a block, whose halves then fail to decode.
 */
final class Bzip2Cutter {
  /** The data is not as sound bzip2 is. */
  static final class Irregular extends IOException {}

  private static final long BLOCK = 0x314159265359L;
  private static final long END = 0x177245385090L;
  private static final int MARK_BITS = 48;
  private static final int CRC_BITS = 32;
  private static final int HEADER_BYTES = 4;

  /** A block has 900,000 bytes at most before it is packed. */
  private static final int LARGEST = 2 << 20;

  /** Whether a byte can be the third that a mark reaches into. */
  private static final boolean[] IN_A_MARK = new boolean[256];

  static {
    for (int shift = 0; shift < Byte.SIZE; shift++) {
      IN_A_MARK[(int) (BLOCK >> (24 + shift)) & 0xFF] = true;
      IN_A_MARK[(int) (END >> (24 + shift)) & 0xFF] = true;
    }
  }

  private final InputStream packed;
  private final byte[] header = new byte[HEADER_BYTES];
  private final byte[] buffer = new byte[2 * LARGEST];
  private int limit;

  /** In bits. Inside a stream it is at a mark. */
  private int position;

  private boolean inStream;
  private int streamCrc;

  Bzip2Cutter(InputStream packed) {
    this.packed = packed;
  }

  /** Returns the next block as a stream, or null at the end. */
  byte @Nullable [] next() throws IOException {
    while (inStream || startStream()) {
      compact();
      require(position + MARK_BITS + CRC_BITS);
      long mark = bits(position, MARK_BITS);
      int crc = (int) bits(position + MARK_BITS, CRC_BITS);
      if (mark == BLOCK) {
        streamCrc = Integer.rotateLeft(streamCrc, 1) ^ crc;
        int start = position;
        position = nextMark(start + MARK_BITS + CRC_BITS);
        return asStream(start, position - start, crc);
      } else if (mark != END || crc != streamCrc) {
        throw new Irregular();
      }
      position = (position + MARK_BITS + CRC_BITS + 7) & ~7;
      inStream = false;
    }
    return null;
  }

  /** Passes any padding and a header. Returns false at the end of the data. */
  private boolean startStream() throws IOException {
    for (compact(); has(position + Byte.SIZE); position += Byte.SIZE, compact()) {
      if (buffer[position / Byte.SIZE] != 0) {
        require(position + HEADER_BYTES * Byte.SIZE);
        System.arraycopy(buffer, position / Byte.SIZE, header, 0, HEADER_BYTES);
        if (!new String(header, ISO_8859_1).matches("BZh[1-9]")) {
          throw new Irregular();
        }
        position += HEADER_BYTES * Byte.SIZE;
        streamCrc = 0;
        inStream = true;
        return true;
      }
    }
    return false;
  }

  private int nextMark(int from) throws IOException {
    for (int at = from / Byte.SIZE; ; at++) {
      if (at + 8 > limit) {
        require((at + 8) * Byte.SIZE);
      }
      if (IN_A_MARK[buffer[at + 2] & 0xFF]) {
        for (int bit = Math.max(from, at * Byte.SIZE); bit < (at + 1) * Byte.SIZE; bit++) {
          long mark = bits(bit, MARK_BITS);
          if (mark == BLOCK || mark == END) {
            return bit;
          }
        }
      }
    }
  }

  /** With one block, the stream's CRC is the block's. */
  private byte[] asStream(int start, int length, int crc) {
    int whole = length / Byte.SIZE;
    int rest = length % Byte.SIZE;
    byte[] stream = Arrays.copyOf(header, HEADER_BYTES + whole + 11);
    int from = start / Byte.SIZE;
    int shift = Byte.SIZE - start % Byte.SIZE;
    for (int i = 0; i < whole; i++) {
      stream[HEADER_BYTES + i] =
          (byte) ((buffer[from + i] << Byte.SIZE | (buffer[from + i + 1] & 0xFF)) >> shift);
    }
    long ending = bits(start + length - rest, rest) << MARK_BITS | END;
    // These are the last 88 bits, of which the first eight or fewer are left of the block.
    ByteBuffer.wrap(stream, HEADER_BYTES + whole, 11)
        .putLong(ending << (16 - rest) | Integer.toUnsignedLong(crc) >>> (16 + rest))
        .putShort((short) (crc >>> rest))
        .put((byte) (crc << (Byte.SIZE - rest)));
    return stream;
  }

  /** Up to 48 bits. */
  private long bits(int start, int count) {
    long word = ByteBuffer.wrap(buffer).getLong(start / Byte.SIZE) << (start % Byte.SIZE);
    return count == 0 ? 0 : word >>> (Long.SIZE - count);
  }

  private void compact() {
    int passed = position / Byte.SIZE;
    if (passed > LARGEST / 2) {
      System.arraycopy(buffer, passed, buffer, 0, limit - passed);
      limit -= passed;
      position -= passed * Byte.SIZE;
    }
  }

  private void require(int bits) throws IOException {
    if (!has(bits)) {
      throw new Irregular();
    }
  }

  private boolean has(int bits) throws IOException {
    while (limit * Byte.SIZE < bits) {
      int room = Math.min(64 << 10, buffer.length - Long.BYTES - limit);
      if (room == 0) {
        throw new Irregular();
      }
      int count = packed.read(buffer, limit, room);
      if (count < 0) {
        return false;
      }
      limit += count;
    }
    return true;
  }
}
