package dev.spillway.common.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spillway.common.failure.Phrases;
import dev.spillway.common.value.Bytes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what {@link WireWriter} wrote. Reading past the end is an {@link UnreadableMessage}. */
public final class WireReader {
  private byte[] bytes;
  private int position;
  private int end;
  private int valueStart;
  private int format = Integer.MAX_VALUE;

  public WireReader(byte[] bytes) {
    this(bytes, 0, bytes.length);
  }

  public WireReader(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  /** Points this reader at other bytes. */
  public WireReader over(byte[] other, int from, int to) {
    bytes = other;
    position = from;
    end = to;
    return this;
  }

  public byte[] array() {
    return bytes;
  }

  public int position() {
    return position;
  }

  public boolean hasMore() {
    return position < end;
  }

  public long number() {
    return position < end && bytes[position] >= 0 ? bytes[position++] : longNumber();
  }

  private long longNumber() {
    long number = 0;
    for (int shift = 0; shift < 64 && position < end; shift += 7) {
      byte b = bytes[position++];
      number |= (b & 0x7FL) << shift;
      if (b >= 0) {
        return number;
      }
    }
    throw new UnreadableMessage("it ends inside a number");
  }

  public int smallNumber() {
    long number = number();
    if (number < 0 || number > Integer.MAX_VALUE) {
      throw new UnreadableMessage(number + " is out of range");
    }
    return (int) number;
  }

  public boolean flag() {
    return number() != 0;
  }

  /** Steps over a value and returns its length, or -1 for null. See {@link #valueStart}. */
  public int value() {
    int length = smallNumber() - 1;
    skip(Math.max(0, length));
    return length;
  }

  /** Steps over a value whose length is known, and is not written before it. */
  public void skip(int length) {
    if (length > end - position) {
      throw new UnreadableMessage("it ends inside a value");
    }
    valueStart = position;
    position += length;
  }

  /** Where in {@link #array} the value that was last stepped over starts. */
  public int valueStart() {
    return valueStart;
  }

  /** The value that was last stepped over, as an integer. */
  public long valueAsInteger() {
    if (position == valueStart || position - valueStart > 8) {
      throw new UnreadableMessage("an integer has " + (position - valueStart) + " bytes");
    }
    long integer = bytes[valueStart];
    for (int i = valueStart + 1; i < position; i++) {
      integer = (integer << 8) | (bytes[i] & 0xFF);
    }
    return integer;
  }

  /** The value that was last stepped over, as text. */
  public String valueAsText() {
    return new String(bytes, valueStart, position - valueStart, UTF_8);
  }

  /** A reader of what is inside the value that was last stepped over. */
  public WireReader inside() {
    return new WireReader(bytes, valueStart, position);
  }

  public Bytes bytes() {
    return value() < 0 ? Bytes.EMPTY : Bytes.of(bytes, valueStart, position - valueStart);
  }

  public @Nullable String textOrNull() {
    return value() < 0 ? null : valueAsText();
  }

  public String text() {
    if (value() < 0) {
      throw new UnreadableMessage("a text is missing");
    }
    return valueAsText();
  }

  /** Reads the name of a constant, as {@code text(constant.name())} wrote it. */
  public <E extends Enum<E>> E constant(Class<E> type) {
    String name = text();
    try {
      return Enum.valueOf(type, name);
    } catch (IllegalArgumentException e) {
      throw new UnreadableMessage(
          "there is no " + type.getSimpleName() + " " + Phrases.quote(name));
    }
  }

  public <T> List<T> list(Function<WireReader, T> item) {
    List<T> items = new ArrayList<>();
    for (int left = smallNumber(); left > 0; left--) {
      items.add(item.apply(this));
    }
    return Collections.unmodifiableList(items);
  }

  /** The version of the format that the message has, once its start has been read. */
  public int format() {
    return format;
  }

  public void useFormat(int version) {
    format = version;
  }
}
