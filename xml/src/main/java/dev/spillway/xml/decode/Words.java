package dev.spillway.xml.decode;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Looks at eight bytes at once. In a mask, the top bit of each byte that was hit is set. */
public final class Words {
  public static final long TOP_BITS = 0x8080808080808080L;

  private static final long LOW_BITS = ~TOP_BITS;
  private static final long ONES = 0x0101010101010101L;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Words() {}

  public static long at(byte[] bytes, int index) {
    return (long) WORD.get(bytes, index);
  }

  /** The mask of a word's bytes that equal an ASCII character. */
  public static long equalTo(long word, int ascii) {
    long differences = word ^ (ascii * ONES);
    return ~(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
  }

  /** A cheaper mask than {@link #equalTo}, in which only the first hit is sure to be one. */
  public static long firstEqualTo(long word, int ascii) {
    long differences = word ^ (ascii * ONES);
    return (differences - ONES) & ~differences & TOP_BITS;
  }

  /** The index of the first such character from {@code from} on, or {@code to} if there is none. */
  public static int indexOf(byte[] bytes, int from, int to, int ascii) {
    int i = from;
    for (; i <= to - 8; i += 8) {
      long hits = firstEqualTo(at(bytes, i), ascii);
      if (hits != 0) {
        return i + (Long.numberOfTrailingZeros(hits) >>> 3);
      }
    }
    while (i < to && bytes[i] != ascii) {
      i++;
    }
    return i;
  }

  /** The index of the first byte that is not ASCII, or {@code to} if there is none. */
  public static int skipAscii(byte[] bytes, int from, int to) {
    int i = from;
    for (; i <= to - 8; i += 8) {
      long high = at(bytes, i) & TOP_BITS;
      if (high != 0) {
        return i + (Long.numberOfTrailingZeros(high) >>> 3);
      }
    }
    while (i < to && bytes[i] >= 0) {
      i++;
    }
    return i;
  }
}
