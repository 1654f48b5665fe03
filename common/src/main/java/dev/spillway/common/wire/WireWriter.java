package dev.spillway.common.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.OutputStream;
import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A growing byte buffer. Numbers are unsigned LEB128; a value is its length plus one, 0 for null.
 */
public final class WireWriter extends OutputStream {
  private final int usualCapacity;
  private byte[] bytes;
  private int size;

  public WireWriter(int usualCapacity) {
    this.usualCapacity = usualCapacity;
    this.bytes = new byte[usualCapacity];
  }

  /** The buffer itself, valid until the next write. */
  public byte[] array() {
    return bytes;
  }

  public int size() {
    return size;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, size);
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  /** Empties the buffer, and lets go of the room that a rare large content took. */
  public void clear() {
    size = 0;
    if (bytes.length > Math.max(2 << 20, 4 * usualCapacity)) {
      bytes = new byte[usualCapacity];
    }
  }

  @Override
  public void write(int b) {
    reserve(1);
    bytes[size++] = (byte) b;
  }

  @Override
  public void write(byte[] source) {
    write(source, 0, source.length);
  }

  @Override
  public void write(byte[] source, int offset, int length) {
    reserve(length);
    System.arraycopy(source, offset, bytes, size, length);
    size += length;
  }

  public WireWriter number(long number) {
    if ((number & ~0x7FL) == 0 && size < bytes.length) {
      bytes[size++] = (byte) number;
      return this;
    }
    reserve(10);
    long rest = number;
    while ((rest & ~0x7FL) != 0) {
      bytes[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  public WireWriter flag(boolean flag) {
    return number(flag ? 1 : 0);
  }

  public WireWriter absent() {
    return number(0);
  }

  public WireWriter value(byte[] source, int offset, int length) {
    number(length + 1L);
    write(source, offset, length);
    return this;
  }

  public WireWriter value(byte[] source) {
    return value(source, 0, source.length);
  }

  /** Writes all that another buffer holds as one value. */
  public WireWriter value(WireWriter content) {
    return value(content.bytes, 0, content.size);
  }

  public WireWriter text(@Nullable String text) {
    return text == null ? absent() : value(text.getBytes(UTF_8));
  }

  /** Writes a value that is an integer in as few bytes of two's complement as hold it. */
  public WireWriter integer(long integer) {
    int length = (72 - Long.numberOfLeadingZeros(integer ^ (integer >> 63))) / 8;
    number(length + 1L);
    return bigEndian(integer, length);
  }

  /** Writes the low {@code length} bytes of an integer, with no length before them. */
  public WireWriter bigEndian(long integer, int length) {
    reserve(length);
    for (int shift = 8 * (length - 1); shift >= 0; shift -= 8) {
      bytes[size++] = (byte) (integer >> shift);
    }
    return this;
  }

  /** Writes four bytes, the highest first. */
  public WireWriter int32(int integer) {
    reserve(4);
    byte[] target = bytes;
    int at = size;
    target[at] = (byte) (integer >> 24);
    target[at + 1] = (byte) (integer >> 16);
    target[at + 2] = (byte) (integer >> 8);
    target[at + 3] = (byte) integer;
    size = at + 4;
    return this;
  }

  public <T> WireWriter list(Collection<T> items, BiConsumer<T, WireWriter> item) {
    number(items.size());
    items.forEach(each -> item.accept(each, this));
    return this;
  }

  /** Makes room for {@code more} bytes, which the caller may then put into {@link #array}. */
  public void reserve(int more) {
    if (more > bytes.length - size) {
      grow(more);
    }
  }

  private void grow(int more) {
    // Doubling a large buffer would waste a heap that a large record already strains.
    int growth = Math.min(bytes.length, Math.max(1 << 20, bytes.length / 4));
    bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, more) + 64, bytes.length + growth));
  }
}
