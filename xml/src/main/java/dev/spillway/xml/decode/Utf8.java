package dev.spillway.xml.decode;

/** UTF-8, as strictly as XML takes it. */
public final class Utf8 {
  /** In a byte that starts a sequence of two, one of these is set unless the form is overlong. */
  private static final long SIGNIFICANT = 0x1E1E1E1E1E1E1E1EL;

  private Utf8() {}

  /** True if the bytes are UTF-8 in its shortest form, with no surrogate, U+FFFE or U+FFFF. */
  public static boolean isValid(byte[] bytes, int from, int to) {
    int at = from;
    while (at >= 0 && at < to) {
      at = skipShortSequences(bytes, at, to);
      for (int end = Math.min(to, at + 16); at >= 0 && at < end; ) {
        at = bytes[at] >= 0 ? at + 1 : skipSequence(bytes, at, to);
      }
    }
    return at >= 0;
  }

  /** Writes a character, and returns the index after it. */
  public static int encode(int codePoint, byte[] target, int from) {
    if (codePoint < 0x80) {
      target[from] = (byte) codePoint;
      return from + 1;
    }
    int following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    int at = from;
    target[at++] = (byte) ((0xFF80 >> following) | (codePoint >> (6 * following)));
    for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
      target[at++] = (byte) (0x80 | ((codePoint >> shift) & 0x3F));
    }
    return at;
  }

  /**
   * Passes whole words of valid characters of one or two bytes, with no branch for each accent, and
   * returns the start of a character.
   */
  private static int skipShortSequences(byte[] bytes, int from, int to) {
    long owed = 0;
    int at = from;
    for (; at <= to - 8; at += 8) {
      long word = Words.at(bytes, at);
      long high = word & Words.TOP_BITS;
      long leads = high & (word << 1);
      long unfit = (word << 2) | ~((word & SIGNIFICANT) + ~Words.TOP_BITS);
      if (((leads & unfit) | ((high ^ leads) ^ (leads << 8 | owed))) != 0) {
        break;
      }
      owed = leads >>> 56;
    }
    return owed == 0 ? at : at - 1;
  }

  /** Returns the index after a character of several bytes, or -1 if it is not valid. */
  private static int skipSequence(byte[] bytes, int from, int to) {
    int lead = bytes[from] & 0xFF;
    int following = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    if (lead < 0xC2 || lead > 0xF4 || following >= to - from) {
      return -1;
    }
    int codePoint = lead & (0x3F >> following);
    for (int i = from + 1; i <= from + following; i++) {
      if ((bytes[i] & 0xC0) != 0x80) {
        return -1;
      }
      codePoint = (codePoint << 6) | (bytes[i] & 0x3F);
    }
    return following == 1 || isAllowed(codePoint, following) ? from + following + 1 : -1;
  }

  private static boolean isAllowed(int codePoint, int following) {
    return following == 2
        ? codePoint >= 0x800 && codePoint <= 0xFFFD && !Character.isSurrogate((char) codePoint)
        : codePoint >= 0x10000 && codePoint <= Character.MAX_CODE_POINT;
  }
}
